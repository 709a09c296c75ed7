from inkd.cli.app import main

main()
