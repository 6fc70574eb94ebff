"""The names under which French actuaries' files hold our columns."""

import re
import unicodedata
from functools import lru_cache

_ALIASES = {
    "id": "num_mp identifiant num_contrat no_contrat numero_contrat",
    "fund": "canton",
    "sex": "sexe genre gender",
    "age": "age_assure age_atteint",
    "seniority": "anc anciennete",
    "cohort": "cohorte cohorts",
    "count": "nb_contr nb_contrats nb_contrat nombre_contrats nombre_de_contrats nb_polices effectif nombre",
    "reserve": "pm pm_euro pm_euros pm_eur provision_mathematique encours",
    "unit_linked_reserve": "pm_uc encours_uc",
    "unit_linked_fee": "chgt_enc_uc",
    "guaranteed_rate": "tmg taux_garanti taux_minimum_garanti",
    "guarantee_term": "terme_tmg",
    "profit_share": "tx_pb taux_pb taux_de_pb pb participation_aux_benefices",
    "fee": "chgt_enc chargement chargement_encours chargement_sur_encours frais_de_gestion",
    "term": "terme duree_residuelle duree_restante",
    "last_served_rate": "tx_revalo_prec taux_servi",
    "premium": "prime",
    "premium_loading": "chgt_prime",
    "surrender_penalty": "chgt_rach",
    "annuity": "rente rente_annuelle",
    "technical_rate": "tx_tech taux_technique",
    "reversion": "tx_rvs taux_reversion taux_de_reversion",
    "spouse_age": "age_rvs age_conjoint",
    "spouse_sex": "sexe_conjoint",
    "retirement_age": "age_retraite",
    "death_capital": "capital_deces",
    "market_value": "val_marche valeur_marche valeur_de_marche vm",
    "book_value": "val_nc vnc valeur_comptable valeur_nette_comptable",
    "coupon": "taux_coupon",
    "maturity": "mat_res maturite maturite_residuelle",
    "accrued_coupon": "coupon_couru coupons_courus interets_courus accrued_interest",
    "floating": "taux_variable variable flottant",
    "margin": "marge",
    "call_date": "date_call date_de_call date_de_remboursement_anticipe",
    "call_price": "prix_call prix_de_call prix_de_remboursement_anticipe",
    "equities": "actions part_actions",
    "property": "immobilier part_immobilier",
    "bonds": "obligations part_obligations",
    "cash": "tresorerie part_tresorerie monetaire",
    "duration": "sensibilite modified_duration",
    "notional": "notionnel",
    "strike": "prix_d_exercice taux_d_exercice",
    "issuer": "emetteur counterparty contrepartie",
    "rating": "notation",
    "currency": "devise",
    "rate": "taux taux_zc taux_rachat qx_rach_tot",
    "tenor": "maturite maturity",
    "qx": "qx_dc q_x",
    "lx": "l_x valeur survivants",
    "generation": "gen annee_naissance birth_year",
    "year": "annee",
    "birth_date": "date_naissance date_de_naissance",
    "spouse_birth_date": "date_naissance_conjoint",
    "start_date": "date_effet date_d_effet date_souscription date_de_souscription",
    "maturity_date": "date_terme date_echeance date_d_echeance date_maturite echeance",
}
_PREFERRED = {"coupon": ["tx_coupon"]}  # beside it, a column called `coupon` holds the amount

DATES = {
    "age": "birth_date",
    "spouse_age": "spouse_birth_date",
    "seniority": "start_date",
    "term": "maturity_date",
    "maturity": "maturity_date",
}
"""The date that may stand for a number of years."""


@lru_cache(maxsize=4096)
def plain(header: str) -> str:
    """Without case, accents, spacing, or a trailing mention of euros or percent."""
    text = _unaccented(re.sub(r"(?i)[(\[]\s*(en )?(€|eur|euros?)\s*[)\]]", "", header))
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", "_", text)
    return re.sub(r"[^a-z0-9]+", "_", text.lower()).strip("_")


def folded(text: str) -> str:
    """Without case or accents, and with single spaces. Signs stay: A+ is not A-."""
    return " ".join(_unaccented(text).casefold().split())


def _unaccented(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def names_of(column: str) -> list[str]:
    """In order of preference."""
    return [*_PREFERRED.get(column, []), plain(column), *_ALIASES.get(column, "").split()]
