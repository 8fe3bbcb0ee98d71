"""The page of ``pinlife serve`` and its HTTP API. Only `create_app` is public."""

from pinlife.web.app import create_app

__all__ = ["create_app"]
