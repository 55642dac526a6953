"""The usual names of columns and margins, and the roles that they announce."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import filterfalse

import numpy as np

from simplex.formats.tables.cells import Cells, alphabet, positions, translated


def _folded(text: str) -> str:
    if not text.isascii():
        letters = filterfalse(unicodedata.combining, unicodedata.normalize("NFKD", text))
        text = unicodedata.normalize("NFC", "".join(letters))
    return text.casefold().replace("ı", "i")


def _set(text: str) -> frozenset[str]:
    return frozenset(_folded(text).split())


SUPPLY = _set(
    "supply supplies available availability avail stock stocks inventory production offer offre offres "
    "oferta ofertas offerta angebot bestand vorrat aanbod provision provisions disponibilite disponibilites "
    "disponibilidad disponible disponibilita podaz arz pasokan penawaran persediaan запас запасы "
    "предложение 供应量 产量 供给 供给量 供应 供給 供給量 공급 공급량 suministro disponibles "
    "disponibilidade estoque existencias produccion producao produktion verfugbar lagerbestand kinalat "
    "nabidka disponibilitate oferte cung tarjonta utbud tilbud ponuda προσφορα العرض عرضه ресурсы запаси "
    "наличие voorraad"
)
DEMAND = _set(
    "demand demands requirement requirements required req need needs needed order orders ordered "
    "consumption demande demandes demanda demandas domanda bedarf nachfrage vraag commande commandes besoin "
    "besoins procura popyt talep permintaan потребность потребности спрос 需求量 销量 需求 需要 需要量 수요 "
    "수요량 requerimiento requerimientos requerido pedido pedidos necesidad necessidade fabbisogno "
    "richiesta zapotrzebowanie kereslet poptavka kebutuhan demanded cau kysynta efterfragan eftersporsel "
    "cerere necesar potraznja ζητηση الطلب تقاضا заявки заявка потреби попит behoefte pozadavek pozadavky"
)
CAPACITY = _set(
    "capacity capacities cap capacite capacites capacidad capacidades capacidade capacita kapazitat "
    "kapazitaten kapasitas kapasite capaciteit kapacita kapacity мощность мощности 容量"
)
UPPER = _set(
    "upper upperbound ub max maximum maximo maxima limit limits limite limites bound bounds obergrenze "
    "uij hi allowance quota ceiling"
)
LOWER = _set("lower lowerbound lb low min minimum minimums minimo minima untergrenze lij lo")
BALANCE = _set("balance imbalance net excess divergence")
AMOUNT = _set("amount quantity qty units volume tons tonnes menge cantidad quantite")
FLOW = _set(
    "flow flows shipped shipment shipments sent flujo flujos fluxo flux fluss envio envios liefermenge"
)
DECISION = FLOW | _set(
    "decision decisions variable variables decisao entscheidungsvariablen changing переменные"
)
_RESULT = _set(
    "plan solution solucion solucao losung result results resultado ergebnis allocation allocations "
    "assignment assignments asignacion shipping ship quantities mengen transportmengen transportplan "
    "cantidades quantidade quantites optimal xij план решение"
)
ANSWER = _set("result results output outputs solution optimal optimum")
PLAN = DECISION | AMOUNT | _RESULT
OBJECTIVE = _set("objective objetivo objectif obiettivo zielfunktion zielwert obj fo цф целевая")
MAXIMISING = _set(
    "maximize maximise maximizing maximising maximization maximisation maximizar maximizacion maximizacao "
    "maximiser maximieren maximierung massimizzare maksymalizacja maksimasi максимизировать 最大化 longest"
)
MINIMISING = _set(
    "minimize minimise minimizing minimising minimization minimisation minimizar minimizacion minimizacao "
    "minimiser minimieren minimierung minimizzare minimalizacja minimasi минимизировать 最小化 shortest"
)
MAXIMISE = MAXIMISING | _set("max maximum maximal maximale maximaler maximo maxima максимум максимальный")
MINIMISE = MINIMISING | _set("min minimum minimal minimale minimaler minimo minima минимум минимальный")
COST = _set(
    "cost costs unitcost price rate freight tariff fare cij kosten preis cout couts prix "
    "costo costos coste costes costi custo custos koszt koszty biaya maliyet стоимость тариф тарифы затраты "
    "rates prices tariffs tarif tarifs tarifa tarifas flete fletes frete fracht frachten "
    "运价 运费 成本 费用 輸送費 費用 비용 cena ceny цена вартість kostnad naklady ongkos"
)
TIME = _set("time hours minutes days duration transit")
MEASURE = TIME | _set(
    "distance distances dist km mile miles length weight entfernung entfernungen distancia distancias"
)
_FREIGHT = _set("freight price")
RATE, LUMP, EACH = _set("rate tariff"), _set("fixed total setup"), _set("unit per each")
_LOADS = _set("unit load truckload pallet case container ton tonne")
FIXED = _set("fixed setup opening building rent fixe fixes fijo fijos fixo fix")
GAIN = _set(
    "profit profits revenue margin benefit gain score scores gewinn ganancia ganancias beneficio benefice "
    "lucro utilidad satisfaction прибыль прибыли прибуток доход доходы lucros utilidades beneficios gewinne "
    "deckungsbeitrag profitto profitti zysk zyski zisk winst keuntungan laba 利润 利益 收益 이익"
)
MERIT = GAIN | _set(
    "rating ratings efficiency effectiveness productivity suitability revenues benefits earnings income "
    "contribution ingresos receita marge marges margins margen margem margine marza saving savings ahorro "
    "ersparnis erlos ertrag recette recettes ricavi przychod выручка nyereseg tuotto vinst utility "
    "eignung nutzen производительность эффективность"
)
"""What a whole matrix may hold more of the better. Beside routes or places, these are mere attributes."""
_OF_SALES = _set("region regions territories office offices district districts area areas outlets trip trips")
_OUTCOME = _set(
    "sales ventas vendas umsatz preference preferences produced performance yield return returns marks "
    "grades aptitude evaluation evaluations better"
)
"""What may be better high or low, as a preference is a score or a rank."""
TOTAL = _set("total totals subtotal totale totaal sum summe gesamt somme suma итого всего 总 合计 合計")
FROM = _set("from source sources src origin origins orig start tail von quelle origine origen origem desde")
TO = _set(
    "to destination destinations dest dst target end head sink sinks nach ziel senke destino destinazione "
    "vers"
)
SENDER = _set(
    "plant plants factory factories supplier suppliers mill mine farm producer vendor cannery werk "
    "lieferant usine fournisseur planta fabrica"
)
RECEIVER = _set("customer customers client clients market markets store stores shop retailer kunde cliente")
AGENT = _set("worker workers agent employee person operator driver technician swimmer")
TASK = _set("task tasks job jobs project shift")
PLACE = _set("node nodes vertex city site location place warehouse warehouses depot dc hub port machine")
CODE = _set("id code no nr number index")
_POSTCODE = _set("zip postcode postal")
NAME = PLACE | CODE | _POSTCODE | _set("name names label nom nombre")
LATITUDE = _set("lat latitude latitud latitudine breite breitengrad широта 纬度")
LONGITUDE = _set("lon lng long longitude longitud longitudine lange langengrad долгота 经度")
EAST, NORTH = _set("x posx xcoord easting"), _set("y posy ycoord northing")
POSITION = _set(
    "coord coords coordinate coordinates koordinate coordenada pos position point points deg degrees km m"
)
CHARGE = _set("toll tolls handling surcharge fee fees duty duties tax taxes insurance loading unloading")
UNIT = _set("unit units uom currency ccy devise wahrung moneda")
TWO_WAY = _set("bidirectional undirected twoway both")
STATUS = _set("active enabled open allowed valid status closed blocked disabled forbidden")
PRODUCT = _set("product commodity sku item material")
PERIOD = _set("period week month quarter year scenario")
QUALIFIER = _set("of measure name type group is route lane way ways directions")
YES = _set("yes y true 1 x active open")
NO = _set("no n false 0 inactive closed blocked disabled")

MONTHS = _set(
    "jan feb mar apr may jun jul aug sep sept oct nov dec january february march april june july august "
    "september october november december"
)
_ATTRIBUTES = (COST | MEASURE | MERIT | AMOUNT | SUPPLY | DEMAND | CAPACITY | LATITUDE | LONGITUDE) | _set(
    "age height width depth size area volume mass speed temperature pressure density population salary wage "
    "pay bonus experience year years count value sales expenses budget tax percent share rank grade gdp "
    "calories protein fat mean median alter grosse gewicht gehalt umsatz einwohner flache taille poids "
    "salaire edad idade eta altura altezza peso salario sueldo precio preco poblacion ventas leeftijd wiek "
    "возраст рост вес зарплата население площадь 年龄 身高 体重 工资 年齢 身長"
)
BOUNDING = CAPACITY | UPPER | LOWER | _set("most least exceed than over truckload budget")

_LETTERS = {"i": "from", "j": "to", "c": "cost", "u": "capacity", "l": "minimum", "b": "balance"}
_NAMING = FROM | TO | SENDER | RECEIVER | AGENT | TASK | NAME
_FILLERS = _set("total of the per in at s t kg")
_OF = _set("de di du")
_STATISTIC = _set("average avg mean median min minimum max maximum")
_LOAD = (
    AMOUNT | FLOW | _set("load weight pallets cases boxes containers throughput shipments contract committed")
)
_LIMIT_WORDS = UPPER | LOWER | _LOAD | _FILLERS | PERIOD | _set("route lane arc edge day order i j ij")

_TOTALLED, _SELLING = _set("grand shipped sent received delivered out"), _set("selling sale sales")
_BARE = SUPPLY | DEMAND | CAPACITY | TOTAL | AMOUNT | _FILLERS
_TELLING = _BARE.union(
    COST, GAIN, MEASURE, UPPER, LOWER, BALANCE, OBJECTIVE, CHARGE, LATITUDE, LONGITUDE, _POSTCODE
)
_TELLING -= _FILLERS - TOTAL
_TELLING_SLOTS = Cells.of(list(_TELLING)).slots()
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")

_UNSPACED = re.compile(
    "|".join(word for word in sorted(COST | GAIN | MAXIMISING | TOTAL) if "一" <= word < "가")
    + r"|(?:kosten|kostnad|kapazitat|kapazitaten|bedarf|nachfrage|gewinn|preis)\b"
)
"""Words that Chinese, Japanese and the Germanic languages join to others."""
_PER_UNIT = re.compile(r"(?:[$€£¥₹]|\b(?:USD|EUR|GBP|CHF|INR|Rs)\b)\W*(?:/|per\b)")

_remembered = lru_cache(maxsize=2**14)


@_remembered
def words(text: str) -> tuple[str, ...]:
    """The words of a heading, without case or accents: "UnitCost_2 (€)" has unit, cost and 2."""
    if text.startswith("="):  # a formula, or a name that looks like one
        return ()
    spaced = _UNSPACED.sub(r" \g<0> ", _folded(_CAMEL.sub(" ", text[:200])))
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced))


def telling(texts: Cells) -> list[int]:
    """Which of many texts have the word for a quantity, and no number but what may be a year."""
    codes = np.frombuffer(texts.joined(), np.uint8)
    humps = np.flatnonzero((codes[:-1] - np.uint8(ord("a")) < 26) & (codes[1:] - np.uint8(ord("A")) < 26))
    data = np.insert(codes, humps + 1, ord(" ")).tobytes().lower()
    if not data.isascii():
        text = data.decode()
        letters = [letter for letter in alphabet(text) if not letter.isascii()]
        data = translated(text, {own: re.sub(r"[\W\d]", " ", _folded(own)) for own in letters}).encode()
    parts = Cells.ending_at(data, positions(data, lambda own: (own - np.uint8(ord("a")) >= 26) & (own < 128)))
    likely = np.flatnonzero(np.isin(parts.slots(), _TELLING_SLOTS, kind="table"))
    starts = parts.starts[likely][np.fromiter(map(_TELLING.__contains__, parts.at(likely).tolist()), bool)]
    lines = np.searchsorted(positions(data, lambda own: own == 0), starts)
    numbers = (re.findall(r"\d+", text) for text in texts.at(lines).tolist())
    return [line for line, own in zip(lines.tolist(), numbers, strict=True) if set(map(len, own)) <= {4}]


def mentions(text: str, *groups: frozenset[str]) -> bool:
    return any(not group.isdisjoint(words(text)) for group in groups)


def _without_units(text: str) -> str:
    return re.sub(r"\(.*?\)|\[.*?\]", " ", text).strip() or text


def units(text: str) -> list[str]:
    """What a heading has in brackets."""
    return re.findall(r"[(\[](.*?)[)\]]", text.casefold())


def is_statistic(text: str) -> bool:
    """As "Average cost" and "Max tasks" are."""
    return is_just(text, _STATISTIC, COST, TIME, TASK, _LOAD)


def is_address(text: str, headings: Iterable[str]) -> bool:
    """Whether a heading says that its numbers only locate a place. Without "Lat", "Lon" may be London."""
    if is_just(text, LATITUDE | LONGITUDE):
        others = list(headings)
        return all(any(is_just(other, group) for other in others) for group in (LATITUDE, LONGITUDE))
    return is_just(text, _POSTCODE, CODE)


def is_just(text: str, group: frozenset[str], *beside: frozenset[str]) -> bool:
    """Whether a heading has a word of the group, and no others but those that may stand `beside` it."""
    parts = set(words(_without_units(text)))
    return not group.isdisjoint(parts) and not parts.difference(group, *beside)


def is_plain_limit(text: str) -> bool:
    """Whether a heading surely limits the amount on a route, unlike "Min charge" or "Speed limit"."""
    parts = {part for part in words(_without_units(text)) if len(part) > 1}
    return mentions(text, CAPACITY) or parts <= _LIMIT_WORDS


def is_result(text: str) -> bool:
    """Whether this would label the total of a plan, or of the amounts."""
    if "".join(words(text)) in ("minz", "maxz", "zmin", "zmax"):
        return True
    is_sum = is_total(text) and mentions(text, SUPPLY, DEMAND, CAPACITY)
    is_optimum = any(
        mentions(text, TOTAL, aim) and mentions(text, of) for aim, of in ((MINIMISE, COST), (MAXIMISE, GAIN))
    )
    return (
        mentions(text, OBJECTIVE)
        or is_sum
        or is_optimum
        or (mentions(text, TOTAL) and mentions(text, MEASURE))
    )


def is_parameter(text: str) -> bool:
    """Whether this would label a rate, a charge or a limit, unlike "Cost" beside the total of a plan."""
    is_rate = mentions(text, COST) and (mentions(text, EACH, RATE, _FREIGHT) or "/" in text)
    is_own = is_rate or mentions(text, FIXED, CHARGE, BOUNDING) or _PER_UNIT.search(text)
    return bool(is_own) and not is_result(text)


def is_by_measure(text: str) -> bool:
    """Whether a cost may be one for each mile or hour, as "Rate" may and "Rate per load" may not."""
    return mentions(text, MEASURE) or (
        mentions(text, RATE) and _LOADS.isdisjoint(words(_without_units(text))[-1:])
    )


def is_outcome(text: str) -> bool:
    """As "Expected sales" is, unlike "Sales regions" and "Return trips"."""
    parts = words(text)
    return any(
        one in _OUTCOME and other not in _OF_SALES
        for one, other in zip(parts, (*parts[1:], ""), strict=False)
    )


def are_attributes(names: Sequence[str]) -> bool:
    """Whether half of these or more name different quantities, as "Age" and "Net weight (kg)" do."""
    found = _ATTRIBUTES.intersection(word for name in names for word in words(_without_units(name))[-1:])
    return 2 * len(found) >= max(len(names), 3)


def is_date(text: str) -> bool:
    """Whether this names a month, a quarter or a year."""
    parts = [part for part in words(text) if not re.fullmatch(r"(19|20)\d\d|fy", part)]
    return bool(words(text)) and (
        MONTHS.issuperset(parts) or (len(parts) == 2 and parts[0] in ("q", "quarter") and parts[1] in "1234")
    )


def is_maximum_flow(text: str) -> bool:
    return mentions(text, MAXIMISE) and mentions(text, FLOW)


def matrix_role(caption: str) -> str | None:
    """What a matrix holds, by the words above it: "cost", "measure", "capacity", "minimum" or "plan"."""
    rules = (
        ("cost", mentions(caption, COST, MERIT)),
        ("measure", mentions(caption, MEASURE)),
        ("minimum", mentions(caption, LOWER)),
        ("capacity", mentions(caption, CAPACITY, UPPER)),
        ("plan", (mentions(caption, PLAN) and not mentions(caption, STATUS)) or words(caption) == ("x",)),
    )
    return next((role for role, applies in rules if applies), None)


def is_plain_caption(caption: str) -> bool:
    """Whether it says "Units shipped" or "Route capacities" and no more, unlike "Shipments problem"."""
    return is_just(caption, DECISION | CAPACITY, PLAN, _LIMIT_WORDS)


def is_individual(text: str) -> bool:
    """Whether this names one of a series, as "Demand 2" and "Supply B" do."""
    parts = words(_without_units(text))
    numbered = any(part.isdigit() and not re.fullmatch(r"20\d\d", part) for part in parts)
    return numbered or (len(parts) > 1 and len(parts[-1]) == 1 and parts[-1] not in "ijtт")


@_remembered
def margin_role(text: str) -> str | None:
    """What the label of a matrix's row or column announces: "supply", "demand", "total" or nothing."""
    if is_individual(text):
        return None
    supply, demand = mentions(text, SUPPLY, CAPACITY), mentions(text, DEMAND)
    if supply != demand:
        return "supply" if supply else "demand"
    return "total" if is_total(text) and not supply else None


def is_bare(text: str) -> bool:
    """Whether a label is nothing but the name of a role, unlike "Acme Supply Co"."""
    return set(words(_without_units(text))) <= _BARE


def is_total(text: str) -> bool:
    return mentions(text, TOTAL) and (is_bare(text) or mentions(text, COST, _TOTALLED))


@_remembered
def heads_names(text: str) -> bool:
    """Whether a heading says that names stand under it, even if they are numbers."""
    if re.fullmatch(r"#|s[lr]?\W*no\W*|serial( no\W*| number)?", text, re.IGNORECASE):
        return True
    parts = set(words(text))
    return bool(parts & _NAMING) and parts <= _NAMING | {"i", "j"}


@_remembered
def quantity_role(text: str) -> str | None:
    """What a column of numbers in a list holds, by its heading."""
    is_price, text = bool(_PER_UNIT.search(text)), _without_units(text)
    parts = words(text)
    if re.fullmatch(r"[cul](_?ij)?|b(_?i)?", text):  # the symbols of textbooks
        return _LETTERS[text[0]]
    if parts and parts[-1] in NAME | {"point"} and "per" not in parts and not mentions(text, COST):
        return None
    if text.endswith("#") or parts[-1:] == ("date",) or "safety" in parts:
        return None
    supply, demand = mentions(text, SUPPLY) or parts[-2:] == ("on", "hand"), mentions(text, DEMAND)
    rules = (
        ("gain", "price" in parts and mentions(text, _SELLING)),
        ("cost", mentions(text, COST)),
        ("balance", supply and demand),
        ("minimum", mentions(text, LOWER) and not mentions(text, TIME)),
        ("supply", supply),
        ("demand", demand),
        ("supply", mentions(text, CAPACITY) and mentions(text, FROM, SENDER)),
        ("capacity", mentions(text, CAPACITY, UPPER) and not mentions(text, TIME)),
        ("gain", mentions(text, GAIN)),
        ("measure", mentions(text, MEASURE) and not is_price),
        ("balance", mentions(text, BALANCE)),
        ("amount", mentions(text, AMOUNT) and not is_price),
        ("cost", is_price),
    )
    return next((role for role, applies in rules if applies), None)


def end_role(text: str) -> tuple[str, bool] | None:
    """Which end of a route a column of names holds, and whether its heading says so outright."""
    if quantity_role(text) is not None or (is_individual(text) and not mentions(text, FROM, TO)):
        return None
    if words(text) in (("i",), ("j",)):
        return _LETTERS[words(text)[0]], True
    for starts, ends, outright in (
        (FROM, TO, True),
        (SENDER | AGENT | SUPPLY, RECEIVER | TASK | DEMAND, False),
    ):
        if mentions(text, starts) != mentions(text, ends):
            return "from" if mentions(text, starts) else "to", outright
    return None


def is_cost_at_source(text: str) -> bool:
    """As "Production cost" is, unlike "Supply and costs"."""
    return mentions(text, SUPPLY, SENDER) and is_just(text, COST, SUPPLY, SENDER, EACH, _FILLERS, _OF)


def amount_role(text: str) -> str | None:
    """Whether a title, a sheet's name or a file's name speaks of "supply" or of "demand"."""
    for supply, demand in ((SUPPLY, DEMAND), (SENDER | FROM | CAPACITY, RECEIVER | TO)):
        if mentions(text, supply) != mentions(text, demand):
            return "supply" if mentions(text, supply) else "demand"
    return None
