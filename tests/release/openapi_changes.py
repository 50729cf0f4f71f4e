"""Finds what would break a client that was written against an older OpenAPI document."""

from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]
JSON_TYPES = {"null", "boolean", "integer", "number", "string", "array", "object"}
LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


class Comparison:
    def __init__(self, old: Json, new: Json) -> None:
        self.old, self.new = old, new

    def breaks(self) -> Iterator[str]:
        # Generated clients name their types after the schemas.
        for name in self.old["components"]["schemas"].keys() - self.new["components"]["schemas"].keys():
            yield f"the schema {name} is gone"
        for path, methods in self.old["paths"].items():
            for method, old in methods.items():
                place = f"{method.upper()} {path}"
                if new := self.new["paths"].get(path, {}).get(method):
                    yield from self.operation(old, new, place)
                else:
                    yield f"{place} is gone"

    def operation(self, old: Json, new: Json, place: str) -> Iterator[str]:
        for field in ("operationId", "tags", "security"):
            if old.get(field) != new.get(field):
                yield f"{place}: its {field} has changed"
        were, are = ({(it["in"], it["name"]): it for it in side.get("parameters", [])} for side in (old, new))
        for key, parameter in were.items():
            if key in are:
                yield from self.schema(parameter["schema"], are[key]["schema"], f"{place} {key[1]}", is_input=True)
            else:
                yield f"{place}: the parameter {key[1]} is gone"
        for key, parameter in are.items():
            if parameter.get("required") and not were.get(key, {}).get("required"):
                yield f"{place}: the parameter {key[1]} is now required"
        yield from self.content(old.get("requestBody", {}), new.get("requestBody", {}), place, is_input=True)
        for status, response in old["responses"].items():
            if status not in new["responses"]:
                yield f"{place}: the status {status} is gone"
                continue
            was, now = resolve(self.old, response), resolve(self.new, new["responses"][status])
            for header in was.get("headers", {}).keys() - now.get("headers", {}).keys():
                yield f"{place} {status}: the header {header} is gone"
            yield from self.content(was, now, f"{place} {status}", is_input=False)

    def content(self, old: Json, new: Json, place: str, is_input: bool) -> Iterator[str]:
        for media_type, was in old.get("content", {}).items():
            now = new.get("content", {}).get(media_type)
            if now is None:
                yield f"{place}: {media_type} is gone"
            else:
                yield from self.schema(was.get("schema", {}), now.get("schema", {}), f"{place} ", is_input)

    def schema(self, old: Json, new: Json, place: str, is_input: bool) -> Iterator[str]:
        """An input must take all that it took. An output must keep its fields, and their types."""
        # A job's request comes back as it was sent, so a client sees only what it can send.
        is_input = is_input or old.get("$ref", "").endswith("/Request")
        were, are = forms(self.old, old), forms(self.new, new)
        if "number" in are:
            are.setdefault("integer", are["number"])
        if "number" in were:
            were.setdefault("integer", were["number"])
        if is_input:
            yield from (f"{place} no longer takes {kind}" for kind in were.keys() - are.keys())
        elif not JSON_TYPES - {"null"} <= were.keys():
            yield from (f"{place} may now be {kind}" for kind in are.keys() - were.keys())
        for kind in were.keys() & are.keys():
            yield from self.form(were[kind], are[kind], place, is_input)

    def form(self, old: Json, new: Json, place: str, is_input: bool) -> Iterator[str]:
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.schema(field, new["properties"][name], f"{place}/{name}", is_input)
            else:
                yield f"{place}/{name} is gone"
        for part in ("items", "additionalProperties"):
            if isinstance(old.get(part), dict) and old[part] and isinstance(new.get(part), dict):
                yield from self.schema(old[part], new[part], f"{place}/*", is_input)
        were_required, are_required = set(old.get("required", [])), set(new.get("required", []))
        if not is_input:
            yield from (f"{place}/{name} may now be absent" for name in were_required - are_required)
            if "enum" in old and set(new.get("enum", [None])) != set(old["enum"]):
                yield f"{place} has other values"
            return
        yield from (f"{place}/{name} is now required" for name in are_required - were_required)
        if "enum" in new and not set(old.get("enum", [None])) <= set(new["enum"]):
            yield f"{place} takes fewer values"
        if new.get("additionalProperties") is False and old.get("additionalProperties") is not False:
            yield f"{place} no longer takes other fields"
        for limits, sign in ((LOWER_LIMITS, 1), (UPPER_LIMITS, -1)):
            for limit in limits:
                if limit in new and (limit not in old or sign * new[limit] > sign * old[limit]):
                    yield f"{place} has a tighter {limit}"


def resolve(document: Json, item: Json) -> Json:
    if "$ref" not in item:
        return item
    _, _, section, name = item["$ref"].split("/")
    return resolve(document, document["components"][section][name])


def forms(document: Json, schema: Json) -> dict[str, Json]:
    """The schema for each JSON type that it allows."""
    schema = resolve(document, schema)
    if arms := schema.get("oneOf", schema.get("anyOf")):
        return {kind: form for arm in arms for kind, form in forms(document, arm).items()}
    if "allOf" in schema:
        raise NotImplementedError("allOf is not compared")
    kinds = schema.get("type", JSON_TYPES)
    return dict.fromkeys([kinds] if isinstance(kinds, str) else kinds, schema)
