"""This app's part of the API's schema, in the words of `custody.api.shapes`."""

from accounts.valuation import api
from accounts.valuation.forms import CommentForm
from accounts.valuation.models import Review, SignOff
from accounts.valuation.rules.comparison import CAUSES, VERDICTS
from custody.api.shapes import DATE, Get, Post, filters, joined, many, named, nullable, paged, shape, such_as

_NAV = shape(
    "date:date class net_assets:dec units:dec unit_nav:dec? cumulative_nav:dec? "
    "income:dec? income_per_10k:dec? yield_7d:dec? deviation:dec? wam:int? wal:int?",
    sometimes="cumulative_nav income income_per_10k yield_7d deviation wam wal",
)
_DAY = shape(
    "date:date difference:dec? version:int?",
    verdict=such_as(VERDICTS),
    sign_off=nullable(such_as([SignOff.CONFIRMED, SignOff.DISSENT])),
)
VERDICT = named("Review", joined(shape("fund url"), _DAY))
_REVIEW = named("ReviewRecord", joined(_DAY, shape(breaks=many(shape("subject amount:dec", cause=such_as(CAUSES))))))
_COMMENT = named(
    "Comment", shape("id:int text is_internal:bool made_at:time author side", explains=nullable(shape("cause subject")))
)

ROUTES = {
    "api_navs": [
        Get("A fund's NAVs, oldest first", many(named("Nav", _NAV)), query={"date_from": DATE, "date_to": DATE})
    ],
    "api_reviews": [
        paged("The verdict on each fund's NAV for each closed day", VERDICT, **filters(Review, api.FILTERS))
    ],
    "api_review": [Get("A day's verdict, with its breaks", _REVIEW)],
    "api_review_comments": [
        paged("Comments on a day, and the explanations of its breaks", _COMMENT),
        Post("Comment on a day", CommentForm, {201: _COMMENT}),
    ],
}
