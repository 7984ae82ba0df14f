from hyflex_py._cli import main

raise SystemExit(main())
