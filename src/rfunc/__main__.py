"""`python -m rfunc`, for installations whose scripts folder is not on the PATH."""

from rfunc.cli import main

if __name__ == "__main__":
    main(prog_name="rfunc")
