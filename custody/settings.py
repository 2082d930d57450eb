"""Settings, all from the environment. `docs/operations.md` lists the variables."""

from pathlib import Path

import environ
from celery.schedules import crontab
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from custody.core.digests import digest
from custody.runtime import home

env = environ.Env()

DEBUG = env.bool("CUSTODY_DEBUG", False)
SECRET_KEY = home.read_key("secret")
ALLOWED_HOSTS = env.list("CUSTODY_HOSTS", default=["localhost", "127.0.0.1", "[::1]"])
if env.bool("CUSTODY_HTTPS", False):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = 365 * 24 * 3600

INSTALLED_APPS = [
    "custody.portal",
    "custody.runtime",
    "custody.audit",
    "custody.access",
    "custody.workflows",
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
    "reporting.demo",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "bootstrap",
    "django_htmx",
    "guardian",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "custody.portal.middleware.language",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "custody.portal.middleware.own_password",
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
LARGEST_FILE = 64 * 2**20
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

PUBLISH_JOBS = env.bool("CUSTODY_PUBLISH_JOBS", True)
CELERY_BROKER_URL = env.str("REDIS_URL", "") or f"redis+socket://{home.socket_folder('broker') / 'socket'}"
# Messages carry row ids, so two installations that share a Redis must not share a queue.
CELERY_TASK_DEFAULT_QUEUE = "custody-" + digest([str(_database.get(key)) for key in ("HOST", "PORT", "NAME")])[:12]
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {"max_retries": 0}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": seconds}}
    for task, seconds in {
        "custody.runtime.tasks.sweep": 5,
        "reporting.dayend.tasks.schedule": env.int("CUSTODY_DAYEND_SECONDS", 60),
        "reporting.dayend.tasks.watch_inboxes": 15,
        "accounts.valuation.tasks.raise_alarms": 300,
        "accounts.money.tasks.chase": 300,
        "accounts.payments.tasks.sweep": 60,
        "accounts.reconciliation.tasks.reconcile": 3600,
        "reporting.supervision.tasks.sweep": 300,
        "funds.duties.tasks.refresh": 3600,
        "funds.duties.tasks.send_mail": 30,
        "reporting.periodic.tasks.draft": 3600,
    }.items()
}
CELERY_BEAT_SCHEDULE["verify"] = {
    "task": "funds.archive.tasks.verify",
    "schedule": crontab.from_string(env.str("CUSTODY_VERIFY_CRON", "0 2 * * *")),
}

AUTH_USER_MODEL = "access.User"
AUTHENTICATION_BACKENDS = ["django.contrib.auth.backends.ModelBackend", "guardian.backends.ObjectPermissionBackend"]
ANONYMOUS_USER_NAME = None
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign_in"
LOGIN_REDIRECT_URL = "board"
SESSION_COOKIE_AGE = 10 * 3600
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {"default-src": [SELF], "img-src": [SELF, "data:"], "frame-ancestors": [NONE], "form-action": [SELF]}
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "custody.access.tokens.Bearer",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PARSER_CLASSES": [
        "custody.portal.api.ExactJSONParser",
        "rest_framework.parsers.MultiPartParser",
        "rest_framework.parsers.FormParser",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "URL_FORMAT_OVERRIDE": None,
    "EXCEPTION_HANDLER": "custody.portal.api.handle_exception",
}

LANGUAGE_CODE = "zh-hans"
LANGUAGES = [("zh-hans", "中文"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [Path(__file__).parent / "locale"]
TIME_ZONE = CELERY_TIMEZONE = "Asia/Shanghai"

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "fontTools": {"level": "ERROR"}},
}
