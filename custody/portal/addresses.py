"""Addresses that pages ask for over and over: a menu's, or the one page that a statement links its figures to."""

from functools import lru_cache

from django.urls import reverse


@lru_cache(maxsize=32768)
def address(name: str, *arguments: object) -> str:
    return reverse(name, args=arguments)
