"""Who may reach the portal and the API, and what stands between a request and its view."""

from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from custody.runtime import home
from custody.settings.base import env

DEBUG = env.bool("CUSTODY_DEBUG", False)
SECRET_KEY = home.read_key("secret")
SECRET_KEY_FALLBACKS = home.earlier_keys("secret")
ALLOWED_HOSTS = env.list("CUSTODY_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])
#: On unless it is turned off, as `custody serve` does for a portal that answers to loopback names alone.
HTTPS = env.bool("CUSTODY_HTTPS", not DEBUG)
if HTTPS:
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True


def _number(name: str, default: int, least: int, most: int) -> int:
    text = env.str(name, "") or str(default)
    if not text.isdecimal() or not least <= int(text) <= most:
        raise ImproperlyConfigured(f"{name} must be a whole number from {least} to {most}.")
    return int(text)


#: How many proxies of our own stand in front, each adding to `X-Forwarded-For`.
PROXIES = _number("CUSTODY_PROXIES", int(HTTPS), 0, 9)
#: For each person; or for each address, of those who are not signed in.
REQUESTS_A_MINUTE = _number("CUSTODY_REQUESTS_A_MINUTE", 3000, 1, 10**9)
#: Passwords and codes from one address. A password's hash is costly on purpose.
SIGN_INS_A_MINUTE = _number("CUSTODY_SIGN_INS_A_MINUTE", 300, 1, 10**9)
IDLE_SECONDS = _number("CUSTODY_IDLE_MINUTES", 30, 1, 600) * 60

MIDDLEWARE = [
    "custody.operations.middleware.observe",  # it answers the probes, which nothing below may hinder
    "django.middleware.security.SecurityMiddleware",
    "custody.portal.intake.bounded",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "custody.portal.middleware.language",
    "custody.api.errors.in_one_shape",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "custody.portal.rates.limit",
    "custody.access.middleware.time_out",
    "custody.portal.middleware.own_password",
    "custody.access.middleware.second_factor",
    "custody.api.idempotency.remember",
]

AUTH_USER_MODEL = "access.User"
AUTHENTICATION_BACKENDS = ["django.contrib.auth.backends.ModelBackend", "guardian.backends.ObjectPermissionBackend"]
ANONYMOUS_USER_NAME = None
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "custody.access.passwords.LongEnough", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign_in"
LOGIN_REDIRECT_URL = "board"
SESSION_COOKIE_AGE = 10 * 3600
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [NONE],
        "script-src": [SELF],
        "style-src": [SELF],
        "img-src": [SELF, "data:"],
        "connect-src": [SELF],
        "object-src": [NONE],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
        "form-action": [SELF],
    }
}

#: A token needs `read` to get and `act` to post, except to post to these routes, where it needs one of these.
TOKEN_SCOPES = {
    "api_files": ["files"],
    "api_file": ["files"],
    "api_approval": ["approve", "act"],  # the view tells deciding from withdrawing
    "api_limit_trial": ["read"],
    "api_what_if": ["read"],
    "api_recognise": ["read"],
}
