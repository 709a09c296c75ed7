from typing import Literal

from inkd.cli.app import build_app


def completion(shell: Literal["bash", "zsh", "fish"], /) -> None:
    """Print the script that completes commands in a shell.

    For bash: inkd completion bash > ~/.local/share/bash-completion/completions/inkd
    """
    print(build_app().generate_completion(prog_name="inkd", shell=shell))
