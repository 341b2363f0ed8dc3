from wishart_dash.cli import main

main()
