"""The page's routes. They are private: only the page's own script may rely on them."""

import base64
import io
import mimetypes
from functools import partial
from typing import Any

from flask import Blueprint, Flask, Response, abort, current_app, render_template, request, send_file
from werkzeug.exceptions import HTTPException

from labreduce._experiment.model import MAX_RUNS
from labreduce._files import MAX_FILE_BYTES
from labreduce._locale import LANGUAGES, catalogue, system_language, text
from labreduce._version import __version__
from labreduce._web import guards
from labreduce._web.downloads import KINDS, download
from labreduce._web.opening import example_sheet, open_sheet
from labreduce._web.review import review_sheet
from labreduce._web.shape import FLOWS, GAUGES
from labreduce._web.sheet import Sheet
from labreduce._web.view import answer, form_of
from labreduce.errors import InputError

MAX_REQUEST_BYTES = MAX_FILE_BYTES * 4 // 3 + 2**20  #: the largest file in Base64, and what comes with it
_COOKIE = "labreduce-lang"

routes = Blueprint("page", __name__)


def _language() -> str:
    """Return the language asked for, else the visitor's last, the server's or the browser's."""
    wishes = (
        request.args.get("lang"),
        request.cookies.get(_COOKIE),
        current_app.config["LANGUAGE"],
        next(
            (tag[:2].lower() for tag in request.accept_languages.values() if tag[:2].lower() in LANGUAGES),
            None,
        ),
    )
    return next((wish for wish in wishes if wish and wish in LANGUAGES), system_language())


def _given(name: str, kind: Any) -> Any:
    """Return one value of the request's JSON, which must be of type `kind`."""
    body = request.get_json()
    if not (isinstance(body, dict) and isinstance(body.get(name), kind)):
        abort(400)
    return body.get(name)


def _sheet() -> Sheet:
    try:
        return Sheet.from_json(_given("sheet", dict), _language())
    except ValueError:
        abort(400)


@routes.before_app_request
def guard() -> None:
    if not guards.expects_host(request.headers.get("Host", ""), current_app.config["HOST"]):
        abort(421)
    if request.method not in ("GET", "HEAD") and guards.is_cross_site(request):
        abort(403)


@routes.after_app_request
def protect(response: Response) -> Response:
    response.headers.update(guards.HEADERS)
    return response


@routes.app_errorhandler(HTTPException)
def refuse(error: HTTPException) -> tuple[dict[str, str], int]:
    code = error.code or 500
    key = str(code) if str(code) in catalogue(_language(), "serve")["refusals"] else "400"
    return {"message": text(_language(), f"serve.refusals.{key}", megabytes=MAX_FILE_BYTES // 2**20)}, code


@routes.app_errorhandler(InputError)
def explain(error: InputError) -> tuple[dict[str, str], int]:
    return {"message": error.render(_language())}, 422


@routes.get("/")
def page() -> Response:
    lang = _language()
    blank, say = Sheet.blank(lang), partial(text, lang)
    html = render_template(
        "page.html",
        lang=lang,
        say=lambda key, **values: say(f"serve.page.{key}", **values),
        languages=[(code, text(code, "serve.page.language_name")) for code in LANGUAGES],
        flows=[(way, say(f"serve.flows.{way.split()[0]}", unit=unit)) for way, (_, unit) in FLOWS.items()],
        gauges=[
            (unit, say("serve.pressure" if p else "serve.head", unit=unit)) for unit, p in GAUGES.items()
        ],
        counts=[(n, n) for n in range(9)],
        downloads=KINDS,
        version=__version__,
        setup={
            "lang": lang,
            "sentences": catalogue(lang, "serve")["script"],
            "blank": blank.to_json(),
            "form": form_of(blank),
            "maxRuns": MAX_RUNS,
            "maxBytes": MAX_FILE_BYTES,
        },
    )
    response = Response(html)
    if "lang" in request.args:
        response.set_cookie(_COOKIE, lang, max_age=365 * 86400, samesite="Lax", httponly=True)
    return response


@routes.post("/update")
def update() -> dict[str, Any]:
    sheet = _sheet()
    review = review_sheet(sheet, _given("editing", int | None))
    return answer(sheet, review, _given("chosen", int | None), bool(_given("narrow", bool | None)))


@routes.post("/example")
def example() -> dict[str, Any]:
    return {"sheet": example_sheet(_language()).to_json()}


@routes.post("/open")
def upload() -> dict[str, Any]:
    try:
        data = base64.b64decode(_given("content", str), validate=True)
    except ValueError:
        abort(400)
    return open_sheet(
        data,
        _given("name", str)[:100],
        _language(),
        edits={place: str(typed) for place, typed in (_given("edits", dict | None) or {}).items()},
        facts=_given("facts", str | None) or "",
        units=_given("units", str | None) or "",
        bench=_sheet() if _given("sheet", dict | None) else None,
    )


@routes.post(f"/download/<any({', '.join(KINDS)}):kind>")
def deliver(kind: str) -> Response:
    name, data = download(_sheet(), kind)
    return send_file(io.BytesIO(data), KINDS[kind], as_attachment=True, download_name=name)


def create_app(*, host: str = "127.0.0.1", lang: str | None = None) -> Flask:
    """Return the application for a server on `host`. Without `lang`, each browser gets its own language."""
    # Python takes media types from the Windows registry, where other programs spoil them.
    for extension, kind in ((".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml")):
        mimetypes.add_type(kind, extension)
    app = Flask(__name__)
    app.config.update(HOST=host, LANGUAGE=lang, MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES)
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.register_blueprint(routes)
    return app


def warm_up(app: Flask) -> None:
    """Fill the caches that an update needs. Call it before serving: threads must not race to fill them."""
    with app.app_context():
        sheet = example_sheet(app.config["LANGUAGE"] or system_language())
        answer(sheet, review_sheet(sheet), None, narrow=False)
