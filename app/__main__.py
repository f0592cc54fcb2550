"""`python -m cohaul` is the `cohaul` command."""

from cohaul.cli import main

if __name__ == "__main__":
    main()
