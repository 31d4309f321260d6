"""What a column's title or a number's label means."""

import re
import unicodedata
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from .error_values import is_error

ROLES = ("name", "profit", "weight", "capacity", "time", "bay", "cranes", "ignore")
AMOUNTS = ("profit", "weight", "time")
AMOUNTS_AND_PRICE = (*AMOUNTS, "price")  # a price stands in for whichever of profit and weight is missing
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


_NO_MEANING = Meaning(None, Match.NONE)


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
# Words that add nothing to a title's meaning.
_FILLERS = re.compile(
    "item|object|objeto?|oggetto|knapsack|bag|bin|backpack|mochila|sac|rucksack|zaino|rugzak|list|array|arr|data|"
    "the|of|i|de|do|da|del|dell|dello|di|la|du|des|der|van|anzahl|aantal|numero|nombre|number|num|nb|"
    "processing|procesamiento|proceso|processamento|traitement|lavorazione|known"
)
# The same for the French 'sac à dos', and for Chinese, which has no spaces between its words.
_FILLING_PHRASES = re.compile("(?<=sac).[aà].dos|物品|背包|作业|作業|处理|處理|数量|數量|的|数|數")
_MOST = re.compile("max|maximum|maximo|maxima|maximal|maximale|maximales|massimo|massima|limite?|最大")
_UNIT = re.compile(
    r"""
      [(\[{] [^()\[\]{}]* [)\]}]            # anything in brackets: weight (kg)
    | [\s_/]+ (                             # or at the end
          (in|en|em) \s+ \w+                # weight in tonnes
        | kg|g|lbs?|eur|usd|gbp|min|minutes|s|h|hours
      )$
    """,
    re.VERBOSE,
)
_MASS_UNIT = re.compile(r"(?<![^\W\d_])(kg|g|lb|oz)s?(?![^\W_])")  # '2kg' and 'weight (g)', but not 'bag'
_HIDDEN_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=最大)")  # in 'maxWeight', and after the Chinese for 'max'
_WORD = re.compile(r"[^\W_]+")
_NUMBER_OF = re.compile(r"(?i)n[uú]m|nb|nombre d|anzahl|aantal|物品[数數]")  # how 'number of items' may begin
_LONGEST_TITLE = 100


def _folded(text: str) -> str:
    """Without case and accents."""
    return "".join(sign for sign in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(sign))


def _singular(word: str) -> str:
    return word[:-1] if word.endswith("s") and len(word) > 2 else word


def _meanings_by_word() -> dict[str, Meaning]:
    meanings = {}
    # The surest comes last, so that it wins where a word is listed twice.
    for match, vocabulary in ((Match.LOOSE, _LOOSE), (Match.VARIANT, _VARIANTS), (Match.PLAIN, _PLAIN)):
        for role, words in vocabulary.items():
            for word in words.split():
                meanings[_singular(_folded(word))] = Meaning(role, match)
    return meanings


_MEANINGS = _meanings_by_word()


def meaning_of(title: str) -> Meaning:
    return _meaning_of(title[:_LONGEST_TITLE])


@lru_cache(maxsize=1024)
def _meaning_of(title: str) -> Meaning:
    if is_error(title):  # #VALUE! names no value
        return _NO_MEANING
    as_one_word = _singular("".join(_words_in(title)))
    if as_one_word in _MEANINGS:
        return _MEANINGS[as_one_word]
    return _meaning_of_phrase(title)


def _meaning_of_phrase(title: str) -> Meaning:
    """A phrase such as 'peso del objeto' or 'maxItemWeight' means what its one telling word means."""
    spaced = _FILLING_PHRASES.sub(" ", _HIDDEN_WORD_BREAK.sub(" ", title))
    telling = [word for word in _words_in(spaced) if not _is_filler(word)]
    if not telling and _NUMBER_OF.match(title):
        return Meaning("count", Match.VARIANT)

    rest = [word for word in telling if not _MOST.fullmatch(word)]
    role, match = _MEANINGS.get(_singular("".join(rest)), _NO_MEANING)
    says_maximum = len(rest) < len(telling)
    if not says_maximum:
        return Meaning(role, min(match, Match.VARIANT))
    if role in ("weight", "capacity"):
        return Meaning("capacity", Match.VARIANT)
    return _NO_MEANING


def _words_in(title: str) -> list[str]:
    """Without case, accents and units."""
    return _WORD.findall(_UNIT.sub("", _folded(title)))


def _is_filler(word: str) -> bool:
    return bool(_FILLERS.fullmatch(word) or _FILLERS.fullmatch(_singular(word)))


def role_of(title: str) -> str | None:
    return meaning_of(title).role


def amounts_named(titles: list[str]) -> int:
    """How well these titles name profits, weights or times; 0 if not at all."""
    matches = [match for role, match in map(meaning_of, titles) if role in AMOUNTS_AND_PRICE]
    if matches == [Match.LOOSE]:  # one word such as 'size' or 'score' is too little
        return 0
    return sum(matches)


def names_profit_and_weight(titles: Iterable[str]) -> bool:
    roles = set(map(role_of, titles))
    return "profit" in roles and "weight" in roles


def mass_unit(text: str) -> str | None:
    """The last that is named, as in 'weight (g)' or 'capacity: 2 kg'."""
    units = _MASS_UNIT.findall(text.casefold())
    return units[-1] if units else None


def is_unit(cell: str) -> bool:
    """Such as 'kg' or '[min]', in a row of its own under the header."""
    without_unit = _UNIT.sub("", f" {cell.casefold()}")
    return without_unit.strip(" $€£¥-") == ""
