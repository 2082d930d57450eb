from django.test import Client

from custody.access import tokens


def program(user, scopes=tuple(tokens.Scope), **options):
    """A client with a token and no session, which asks for English."""
    headers = {"Authorization": f"Bearer {tokens.issue(user, ','.join(scopes), scopes)}", "Accept-Language": "en"}
    return Client(headers=headers, **options)
