from tendency.cli import main

raise SystemExit(main())
