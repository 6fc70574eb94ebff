"""The words that cells hold, in French and in English. All are plain: without case, accents or spacing."""

from collections.abc import Mapping

import pandas as pd

from alm.files.headers import plain

TOTAL = r"(?i)(?:^|[\W_])(?:sub|sous|ss)?(?:tota(?:l|le|ls|ux)|somme|sum|cumul|ensemble)(?:[\W_]|$)"
"""Finds a word that may announce a total, in a cell as it is written."""
NO_VALUE = ("null", "na", "n/a", "#n/a", "nan", "inf", "nd", "n.d.", "nc", "n.c.", "-", ".", "..", "...", ":")
NOT_APPLICABLE = (*NO_VALUE, "n.a.", "none", "not applicable", "non applicable", "sans objet", "néant", "aucun")


def _by_word(**spellings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in spellings.items() for word in (plain(meaning), *words.split())}


SEXES = _by_word(
    M="h 1 male man homme hommes masculin monsieur mr", F="2 female woman femme femmes feminin madame mme mlle"
)
YES_OR_NO = dict.fromkeys(("oui", "o", "vrai", "v", "yes", "y", "true", "t", "revisable"), "1") | dict.fromkeys(
    ("non", "n", "faux", "f", "no", "false", "non_revisable"), "0"
)
_A_YEAR = {
    "1": "a an annuel annuelle annuellement annual annually yearly",
    "2": "s semestre semestriel semestrielle semestriellement semi_annual semiannual half_yearly",
    "3": "quadrimestriel quadrimestrielle",
    "4": "t trimestre trimestriel trimestrielle trimestriellement quarterly",
    "6": "bimestriel bimestrielle",
    "12": "m mois mensuel mensuelle mensuellement monthly",
}
CHOICES = {
    "guarantee_basis": _by_word(
        gross="brut brute bruts brut_de_frais brute_de_frais brut_de_chargement brut_de_chargements taux_brut",
        net="nette nets net_de_frais nette_de_frais net_de_chargement net_de_chargements taux_net",
    ),
    "timing": _by_word(
        arrears="echu echue echus terme_echu a_terme_echu in_arrears postnumerando",
        advance="a_echoir echoir terme_a_echoir a_terme_a_echoir avance d_avance a_l_avance par_avance en_avance "
        "terme_d_avance anticipe anticipee terme_anticipe a_terme_anticipe in_advance praenumerando",
    ),
    "indexation": _by_word(
        none="aucune aucun sans neant non no fixe non_indexe non_indexee sans_indexation",
        prices="prix inflation ipc cpi indice_des_prix oui yes indexe indexee",
    ),
    "type": _by_word(
        government="etat etats souverain souveraine souverains gouvernement emprunt_d_etat obligation_d_etat sovereign",
        other_government="autre_etat autres_etats etat_hors_eee souverain_hors_eee autre_souverain",
        corporate="entreprise entreprises societe prive privee obligation_d_entreprise",
        covered="securisee securisees obligation_securisee fonciere obligation_fonciere couverte",
        strategic="strategique strategiques participation_strategique",
        long_term="long_terme a_long_terme de_long_terme",
        infrastructure="infrastructures",
        infrastructure_corporate="societe_d_infrastructure entreprise_d_infrastructure",
    )
    | dict.fromkeys(("action", "actions", "equity", "equities", "obligation", "obligations", "bond", "bonds"), ""),
    "issuer": dict.fromkeys(("etat", "etat_francais", "gouvernement", "souverain"), "government"),
    "rating": dict.fromkeys(("non_note", "non_notee", "sans_notation", "not_rated"), "NR"),
    "currency": dict.fromkeys(("euro", "euros"), "EUR"),
    "frequency": {word: number for number, words in _A_YEAR.items() for word in words.split()},
    "kind": _by_word(
        premiums="primes cotisations",
        deaths="deces",
        lapses="rachats",
        maturities="echeances",
        annuities="rentes arrerages",
        expenses="frais",
        new_premiums="affaires_nouvelles primes_nouvelles",
    ),
}
"""By column, the one spelling of each word. A `type` that only repeats the class of assets says nothing."""


def translated(text: pd.Series, words: Mapping[str, str], otherwise: str | None = None) -> pd.Series:
    """A cell that holds none of `words` stays as it is, or becomes `otherwise`."""
    codes, cells = pd.factorize(text)
    found = [words.get(plain(cell), cell if otherwise is None else otherwise) for cell in cells]
    return pd.Series(pd.array(found, dtype="str").take(codes), text.index)
