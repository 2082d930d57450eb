from django.urls import path

from accounts.payments import api
from accounts.payments.views import authority, instructions, settlement

urlpatterns = [
    path("instructions/", instructions.instructions, name="instructions"),
    path("instructions/template/", instructions.template, name="instructions_template"),
    path("instructions/<int:pk>/", instructions.instruction, name="instruction"),
    path("instructions/<int:pk>/<slug:sheet>.pdf", instructions.instruction_print, name="instruction_print"),
    path("authorisations/<int:pk>/", authority.authorisation, name="authorisation"),
    path("authorisations/<int:pk>/papers/<int:document>/", authority.authorisation_paper, name="authorisation_paper"),
    path("shortfalls/<int:pk>/", settlement.shortfall, name="shortfall"),
    path("funds/<slug:code>/instructions/", instructions.fund_instructions, name="fund_instructions"),
    path("funds/<slug:code>/instructions/authorisation/", authority.authorisations, name="authorisations"),
    path("funds/<slug:code>/instructions/fees/", settlement.fees, name="fees"),
    path("funds/<slug:code>/settlement/", settlement.settlement, name="settlement"),
    path("funds/<slug:code>/settlement/deposits/", settlement.term_deposits, name="deposits"),
    path("api/v1/instructions/<int:pk>/<slug:sheet>.pdf", api.instruction_print, name="api_instruction_print"),
    path(
        "api/v1/authorisations/<int:pk>/papers/<int:document>/", api.authorisation_paper, name="api_authorisation_paper"
    ),
    path("api/v1/funds/<slug:code>/settlement/", api.settlement, name="api_settlement"),
    path("api/v1/funds/<slug:code>/fees/", api.fees, name="api_fees"),
    path("api/v1/funds/<slug:code>/deposits/", api.term_deposits, name="api_deposits"),
    path("api/v1/funds/<slug:code>/payees/", api.payees, name="api_payees"),
]
