"""The apps, the database, the archive, mail and languages."""

from pathlib import Path

import environ
from django.core.exceptions import ImproperlyConfigured

from custody.runtime import home

env = environ.Env()

INSTALLED_APPS = [
    "custody.portal",
    "custody.runtime",
    "custody.audit",
    "custody.access",
    "custody.workflows",
    "custody.api",
    "custody.operations",
    "funds.registry",
    "funds.archive",
    "funds.duties",
    "funds.intake",
    "funds.market",
    "funds.holders",
    "accounts.books",
    "accounts.valuation",
    "accounts.measures",
    "accounts.money",
    "accounts.opening",
    "accounts.registration",
    "accounts.payments",
    "accounts.reconciliation",
    "reporting.dayend",
    "reporting.supervision",
    "reporting.periodic",
    "reporting.succession",
    "reporting.distributions",
    "reporting.naverrors",
    "reporting.webhooks",
    "reporting.demo",
    "custody.access.site.PlatformAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "bootstrap",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "guardian",
    "rest_framework",
]

ROOT_URLCONF = "custody.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "custody.portal.templatetags.portal",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "custody.portal.navigation.frame",
            ],
        },
    }
]

_embedded_database = {
    "ENGINE": "django.db.backends.postgresql",
    "HOST": str(home.socket_folder("postgres")),
    "PORT": "5432",
    "NAME": "custody",
    "USER": "postgres",
}
_database = env.db("DATABASE_URL") if env.str("DATABASE_URL", "") else _embedded_database
DATABASES = {"default": _database | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

ARCHIVE_URL = env.str("CUSTODY_ARCHIVE_URL", "") or str(home.path() / "archive")
#: Holds a watched folder for each organisation.
INBOX = Path(env.str("CUSTODY_INBOX", "") or home.path() / "inbox")
#: Years of retention where an agreement says only "the legal minimum".
LEGAL_RETENTION_YEARS = env.int("CUSTODY_LEGAL_RETENTION_YEARS", 20)
if not 15 <= LEGAL_RETENTION_YEARS <= 100:
    raise ImproperlyConfigured("CUSTODY_LEGAL_RETENTION_YEARS must be from 15 to 100.")

#: Where links in mail and in the calendar feed lead.
PORTAL_URL = env.str("CUSTODY_PORTAL_URL", "http://127.0.0.1:8000").rstrip("/")
DEFAULT_FROM_EMAIL = env.str("CUSTODY_MAIL_FROM", "custody@localhost")
EMAIL_TIMEOUT = 20
EMAIL_BACKEND = "funds.duties.outbox.FolderBackend"
MAIL_OUTBOX = home.path() / "outbox"
if _smtp := env.str("CUSTODY_SMTP_URL", ""):
    if _smtp.partition("://")[0] not in ("smtp", "smtp+tls", "smtp+ssl"):
        raise ImproperlyConfigured("CUSTODY_SMTP_URL must start with smtp://, smtp+tls:// or smtp+ssl://.")
    _mail = env.email_url_config(_smtp)
    EMAIL_BACKEND, EMAIL_HOST = _mail["EMAIL_BACKEND"], _mail["EMAIL_HOST"]
    EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail["EMAIL_HOST_USER"] or "", _mail["EMAIL_HOST_PASSWORD"] or ""
    EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.get("EMAIL_USE_TLS", False), _mail.get("EMAIL_USE_SSL", False)
    EMAIL_PORT = _mail["EMAIL_PORT"] or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)

LANGUAGE_CODE = "zh-hans"
LANGUAGES = [("zh-hans", "中文"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [Path(__file__).parent.parent / "locale"]
TIME_ZONE = CELERY_TIMEZONE = "Asia/Shanghai"

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
