from vodotrasa.cli import main

raise SystemExit(main())
