from tendency.cli.main import main

raise SystemExit(main())
