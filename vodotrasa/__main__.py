from vodotrasa._cli import main

raise SystemExit(main())
