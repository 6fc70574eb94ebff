# The steps of a bridge. A figure is called after the amount that moves, and then after its step.
step.opening: {en: Opening, fr: Ouverture}
step.model: {en: Model and method, fr: Modèle et méthode}
step.expected: {en: Expected unwinding and flows, fr: Désactualisation et flux attendus}
step.experience: {en: Experience, fr: Écarts d'expérience}
step.new_business: {en: New business, fr: Affaires nouvelles}
step.operating: {en: Operating assumptions, fr: Hypothèses non économiques}
step.assets: {en: Assets and management rules, fr: Actifs et règles de gestion}
step.economic: {en: Economic conditions, fr: Conditions économiques}
step.unexplained: {en: Unexplained, fr: Inexpliqué}
step.closing: {en: Closing, fr: Clôture}
