life_charge: {en: Net life charge behind the risk adjustment, fr: "Charge nette de souscription vie, base de l'ajustement pour risque"}
risk_adjustment: {en: Risk adjustment, fr: Ajustement pour risque}
risk_adjustment.var: {en: by value at risk, fr: par la valeur en risque}
risk_adjustment.cte: {en: by conditional tail expectation, fr: par l'espérance conditionnelle de queue}
risk_adjustment.cost_of_capital: {en: by cost of capital, fr: par le coût du capital}
risk_adjustment.share: {en: as a share of the best estimate, fr: en part de la meilleure estimation}
confidence_level: {en: Confidence level of the risk adjustment, fr: Niveau de confiance de l'ajustement pour risque, kind: ratio}
csm: {en: Contractual service margin, fr: Marge sur services contractuels}
loss_component: {en: Loss component, fr: Élément de perte}
underlying_items: {en: Underlying items at fair value, fr: Éléments sous-jacents en juste valeur}
ifrs_equity: {en: "IFRS equity, before deferred tax", fr: "Capitaux propres IFRS, avant impôts différés"}
tvog_closed_form: {en: TVOG of savings in closed form, fr: TVOG de l'épargne en formule fermée}
tvog_rates_up: {en: "TVOG, rates up", fr: "TVOG, hausse des taux"}
tvog_rates_down: {en: "TVOG, rates down", fr: "TVOG, baisse des taux"}
tvog_shock: {en: Rise of the TVOG under the shock, fr: Hausse de la TVOG sous le choc}
result_deviation.csm: {en: "Deviation of results, TVOG to the CSM", fr: "Écart type des résultats, TVOG en CSM"}
result_deviation.result: {en: "Deviation of results, TVOG to the result", fr: "Écart type des résultats, TVOG en résultat"}
result_deviation.oci: {en: "Deviation of results, TVOG to OCI", fr: "Écart type des résultats, TVOG en OCI"}
gap_to_plan.csm: {en: "Gap to the plan, TVOG to the CSM", fr: "Écart au plan, TVOG en CSM"}
gap_to_plan.result: {en: "Gap to the plan, TVOG to the result", fr: "Écart au plan, TVOG en résultat"}
gap_to_plan.oci: {en: "Gap to the plan, TVOG to OCI", fr: "Écart au plan, TVOG en OCI"}
ifrs_best_estimate: {en: Best estimate on the curve of IFRS 17, fr: Meilleure estimation sur la courbe IFRS 17}
ifrs_tvog: {en: TVOG on the curve of IFRS 17, fr: TVOG sur la courbe IFRS 17}
