from jaxmacro.cli import main

main()
