discounted_shareholder_value: {en: "Shareholders' value a year on with the dividend, deflated", fr: "Valeur à un an, dividende compris, actualisée"}
discounted_shareholder_value.q005: {en: 0.5% quantile, fr: "quantile 0,5 %"}
discounted_shareholder_value.q050: {en: 5% quantile, fr: quantile 5 %}
discounted_shareholder_value.q250: {en: 25% quantile, fr: quantile 25 %}
discounted_shareholder_value.q500: {en: median, fr: médiane}
discounted_shareholder_value.q750: {en: 75% quantile, fr: quantile 75 %}
discounted_shareholder_value.q950: {en: 95% quantile, fr: quantile 95 %}
discounted_shareholder_value.q995: {en: 99.5% quantile, fr: "quantile 99,5 %"}
value_at_risk: {en: Value at risk, fr: Valeur en risque}
value_at_risk.lower: {en: "95% interval, from", fr: "intervalle à 95 %, de"}
value_at_risk.upper: {en: "95% interval, to", fr: "intervalle à 95 %, à"}
value_at_risk.inner_bias: {en: of which bias from inner noise, fr: dont biais dû au bruit des simulations secondaires}
expected_shortfall: {en: Mean loss beyond it, fr: Perte moyenne au-delà}
proxy_error: {en: "Error of the proxy, out of sample", fr: "Erreur du proxy, hors échantillon"}
proxy_value_at_risk: {en: Value at risk on the proxy, fr: Valeur en risque sur le proxy}
proxy_value: {en: "Shareholders' value a year on, by the proxy", fr: "Valeur à un an, par le proxy"}
proxy_loss: {en: Fall from today's value, fr: Baisse par rapport à aujourd'hui}
