"""What a column's title or a number's label means."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from .error_values import is_error

ROLES = ("name", "profit", "weight", "capacity", "time", "bay", "cranes", "ignore")
AMOUNTS = ("profit", "weight", "time")
SETTINGS = {"capacity": "the capacity", "cranes": "the number of cranes"}


class Match(IntEnum):
    """How surely a title means its role. Of two titles for one role, the surer has it."""

    NONE = 0
    LOOSE = 1
    VARIANT = 2
    PLAIN = 3


class Meaning(NamedTuple):
    role: str | None
    match: Match


_PLAIN = {
    "name": "name item itemname label description object article product title",
    "id": "id itemid no nr number index itemno itemnumber",
    "profit": "profit value p v val benefit utility gain reward worth itemvalue itemprofit",
    "weight": "weight w wt mass itemweight",
    "capacity": (
        "capacity capacities budget cap c maxweight maximumweight weightlimit limit knapsackcapacity maxcapacity"
    ),
    "time": "time t duration processingtime baytime handlingtime workload",
    "bay": "bay baynumber bayno bayid",
    "cranes": "crane quaycrane numberofcrane numcrane ncrane cranecount m",
}
# In Spanish, Portuguese, French, German, Italian, Dutch and Chinese, and as programs shorten them.
_VARIANTS = {
    "name": (
        "nombre nome nom naam objeto objet objekt oggetto oggetti voorwerp gegenstand gegenstände artículo artigo "
        "artikel articolo producto produto produit produkt prodotto elemento itens bezeichnung descripción descrição "
        "descrizione omschrijving désignation gegenstaende project proyecto projeto projet projekt progetto "
        "项目 名称 名稱 名字 物品 品名 商品"
    ),
    "id": "número nummer indice 编号 編號 序号 序號",
    "profit": (
        "valor valores valeur valore valori wert werte waarde waarden beneficio bénéfice benefici ganancia ganho lucro "
        "utilidad utilidade utilité utilità profitto profitti guadagno gewinn gewinne nutzen nutzwert winst opbrengst "
        "价值 價值 利润 利潤 收益"
    ),
    "weight": "peso pesi poids gewicht gewichte gewichten masa massa masse wgt 重量 质量 質量",
    "capacity": (
        "capacidad capacidade capacité capacità kapazität kapazitaet capaciteit límite limiet presupuesto "
        "orçamento maximalgewicht höchstgewicht maximumgewicht traglast portata wmax maxw maxwt wtmax limitweight "
        "knapsacksize bagsize maxsize maxload 容量 承重 载重 載重 限重"
    ),
    "time": (
        "tiempo tempo tempi temps zeit zeiten tijd tijden duración duração durée durata dauer duur bearbeitungszeit "
        "verwerkingstijd proctime 时间 時間 时长 時長"
    ),
    "bay": "bahía baía baie bucht baai campata 贝位 貝位 舱位",
    "cranes": (
        "grúa guindaste grue gru kran kräne krane kraan kranen portique nbcranes qc nqc numqc "
        "岸桥 岸橋 起重机 起重機 吊车"
    ),
    "count": "n nitems nbitems numitems nobjects numobjects itemcount nbays numbays nbbays count length anzahl aantal",
    "optimum": "optimum opt optimal optimalvalue optimalprofit bestknown best z makespan óptimo ótimo ottimo 最优值",
}
_LOOSE = {
    "profit": "score points revenue importance priority npv return retorno rendement ertrag",
    "weight": "size volume volumen tamaño tamanho taille größe groesse grootte 体积 體積",
    # Beside a weight, a price is what is gained; beside a profit, it is what the budget limits.
    "price": "price cost precio preço prix preis prezzo prijs costo coste custo coût kosten 价格 價格 成本",
}
_FILLERS = re.compile(
    "item|object|objeto?|oggetto|knapsack|bag|bin|backpack|mochila|sac|rucksack|zaino|rugzak|list|array|arr|data|"
    "the|of|i|de|do|da|del|dell|dello|di|la|du|des|der|van|anzahl|aantal|numero|nombre|number|num|nb|"
    "processing|procesamiento|proceso|processamento|traitement|lavorazione|known"
)
_FILLING_PHRASES = re.compile("(?<=sac).[aà].dos|物品|背包|作业|作業|处理|處理|数量|數量|的|数|數")
_MOST = re.compile("max|maximum|maximo|maxima|maximal|maximale|maximales|massimo|massima|limite?|最大")
_UNIT = re.compile(r"[(\[{][^()\[\]{}]*[)\]}]|[\s_/]+((in|en|em)\s+\w+|kg|g|lbs?|eur|usd|gbp|min|minutes|s|h|hours)$")


def _folded(text: str) -> str:
    """Without case and accents."""
    return "".join(sign for sign in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(sign))


def _singular(word: str) -> str:
    return word[:-1] if word.endswith("s") and len(word) > 2 else word


_MEANINGS = {
    _singular(_folded(word)): Meaning(role, match)
    for match, vocabulary in ((Match.LOOSE, _LOOSE), (Match.VARIANT, _VARIANTS), (Match.PLAIN, _PLAIN))
    for role, words in vocabulary.items()
    for word in words.split()
}


def meaning_of(title: str) -> Meaning:
    return _meaning_of(title[:100])


@lru_cache(maxsize=1024)
def _meaning_of(title: str) -> Meaning:
    if is_error(title):  # #VALUE! names no value
        return Meaning(None, Match.NONE)
    whole = _singular(re.sub(r"[\W_]", "", _UNIT.sub("", _folded(title))))
    if whole in _MEANINGS:
        return _MEANINGS[whole]

    # A phrase such as 'peso del objeto' or 'maxItemWeight' means what its one telling word means.
    spaced = _FILLING_PHRASES.sub(" ", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=最大)", " ", title))
    words = re.findall(r"[^\W_]+", _UNIT.sub("", _folded(spaced)))
    telling = [word for word in words if not (_FILLERS.fullmatch(word) or _FILLERS.fullmatch(_singular(word)))]
    if not telling and re.match(r"(?i)n[uú]m|nb|nombre d|anzahl|aantal|物品[数數]", title):
        return Meaning("count", Match.VARIANT)
    rest = [word for word in telling if not _MOST.fullmatch(word)]
    role, match = _MEANINGS.get(_singular("".join(rest)), (None, Match.NONE))
    if len(rest) < len(telling):
        return Meaning("capacity", Match.VARIANT) if role in ("weight", "capacity") else Meaning(None, Match.NONE)
    return Meaning(role, min(match, Match.VARIANT))


def role_of(title: str) -> str | None:
    return meaning_of(title).role


def amounts_named(titles: list[str]) -> int:
    """How well these titles name profits, weights or times; 0 if not at all."""
    matches = [match for role, match in map(meaning_of, titles) if role in (*AMOUNTS, "price")]
    return 0 if matches == [Match.LOOSE] else sum(matches)


def mass_unit(text: str) -> str | None:
    """The last that is named, as in 'weight (g)' or 'capacity: 2 kg'."""
    units = re.findall(r"(?<![^\W\d_])(kg|g|lb|oz)s?(?![^\W_])", text.casefold())
    return units[-1] if units else None


def is_unit(cell: str) -> bool:
    """Such as 'kg' or '[min]', in a row of its own under the header."""
    return not _UNIT.sub("", f" {cell.casefold()}").strip(" $€£¥-")
