duration: {en: Duration of the best estimate, fr: Duration de la meilleure estimation, kind: number}
convexity: {en: Convexity of the best estimate, fr: Convexité de la meilleure estimation, kind: number}
asset_duration: {en: Duration of the assets, fr: Duration des actifs, kind: number}
asset_convexity: {en: Convexity of the assets, fr: Convexité des actifs, kind: number}
