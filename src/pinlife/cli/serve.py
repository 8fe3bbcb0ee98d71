"""``pinlife serve``. The web framework is imported only when it runs."""

import socket
import threading
from contextlib import suppress

import click

from pinlife._errors import InputError
from pinlife.cli import output

_ADDRESS = "127.0.0.1"
_USUAL_PORT = 8586


@click.command("serve", short_help="Open a page on this computer, to work without commands.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help=f"The port; 0 takes any free one. Default: {_USUAL_PORT}, or a free one if it is taken.",
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def command(port: int | None, no_browser: bool) -> None:
    """Serve the page and the HTTP API, to this computer alone. Ctrl-C stops it."""
    import webbrowser

    import uvicorn

    from pinlife.report.render import host_settings
    from pinlife.web import create_app

    with _listener(port) as listener:
        host_settings.import_matplotlib(read_rc_files=False)
        config = uvicorn.Config(
            create_app(), log_level="warning", ws="none", timeout_graceful_shutdown=1
        )
        _warm_up()
        address = f"http://{_ADDRESS}:{listener.getsockname()[1]}/"
        output.say(f"pinlife is at {address}")
        output.say("Keep this window open while you work. Ctrl-C stops it.")
        if not no_browser:  # in a thread, since some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def _listener(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_ADDRESS, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listener(0)
        # Not os.strerror, which knows no error of a socket on Windows.
        reason = (error.strerror or str(error)).partition(" (while")[0].rstrip(".")
        raise InputError(f"Port {port} cannot be used: {reason}. Give another `--port`.") from None


def _warm_up() -> None:
    """Load the modules and fonts of a report now, so that the first answer is as quick as any."""
    import pinlife

    result = pinlife.assess([2.8, 3.2, 4.0, 5.8, 6.1], limit=20)
    pinlife.load_result(result.to_dict()).to_html()
