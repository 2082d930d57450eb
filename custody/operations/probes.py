"""The addresses for machines. The middleware calls them directly, so they use no session and raise no 404."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from custody.operations import readiness


@never_cache
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"alive": True})


@never_cache
@require_safe
def ready(request: HttpRequest) -> HttpResponse:
    report = readiness.report()
    answer = {"ready": report.is_ready, "checks": report.needed, "background": report.background}
    return JsonResponse(answer, status=200 if report.is_ready else 503)


@never_cache
@require_safe
def scrape(request: HttpRequest) -> HttpResponse:
    if not settings.METRICS_TOKEN:
        return JsonResponse({"detail": "Metrics are off. Set CUSTODY_METRICS_TOKEN."}, status=404)
    if not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {settings.METRICS_TOKEN}"):
        detail = {"detail": "Send CUSTODY_METRICS_TOKEN as a bearer token."}
        return JsonResponse(detail, status=401, headers={"WWW-Authenticate": "Bearer"})
    from custody.operations import metrics  # see `traffic.share_between_processes`

    return HttpResponse(metrics.text(), content_type="text/plain; version=0.0.4; charset=utf-8")


VIEWS = {"healthz": health, "readyz": ready, "metrics": scrape}
