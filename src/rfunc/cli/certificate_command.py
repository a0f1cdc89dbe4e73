"""`rfunc certificate`."""

import click


@click.command()
def certificate() -> None:
    raise NotImplementedError
