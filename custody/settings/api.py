"""The REST API and its schema."""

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
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated", "custody.api.idempotency.Once"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "custody.portal.api.OneForm",
    "URL_FORMAT_OVERRIDE": None,
    "EXCEPTION_HANDLER": "custody.portal.api.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Fund custody",
    "VERSION": "1",
    "DESCRIPTION": (
        "The same roles, grants and approvals apply as in the portal. Amounts are strings, dates are ISO, and what is "
        "absent is null. Members may be added to any answer. Messages are in Chinese unless Accept-Language is `en`."
    ),
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "DEFAULT_GENERATOR_CLASS": "custody.api.openapi.Generator",
    "POSTPROCESSING_HOOKS": [],
}
