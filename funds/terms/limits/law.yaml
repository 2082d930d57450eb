# The law's limits. Every fund is checked against those that suit its kind.
# 《运作办法》 is 公开募集证券投资基金运作管理办法, 《流动性规定》 公开募集开放式证券投资基金流动性风险管理规定,
# 《货币基金办法》 货币市场基金监督管理办法, and 《基金法》 证券投资基金法.
- {like: cash_floor, clause: 《运作办法》第二十八条, unless: money}
- {like: stock_floor, clause: 《运作办法》第三十条第一项, when: stock, unless: near_open}
- {like: bond_floor, clause: 《运作办法》第三十条第二项, when: bond}
- {like: fund_floor, clause: 《运作办法》第三十条第四项, when: fund_of_funds, unless: near_open}
- {check: manual, clause: 《运作办法》第三十一条, title: "80% of non-cash assets follow what the fund's name says",
   title_zh: 非现金资产的80%符合名称所示方向}
- {like: one_company, clause: 《运作办法》第三十二条第一项, unless: [index_fund, money]}
- {like: all_funds_one_security, clause: 《运作办法》第三十二条第二项}
- {like: new_issue_bids, clause: 《运作办法》第三十二条第三项, unless: money}
- {clause: 《运作办法》第三十二条第四项, title: Other funds held, title_zh: 持有其他基金,
   holdings: {is: funds, not: {kind: money_fund}}, max: 10, unless: [fund_of_funds, etf_feeder, money]}
# The regulator's guideline for funds of funds allows 20 trading days, as article 35 lets it.
- {like: one_fund, clause: 《运作办法》第三十二条第五项, when: fund_of_funds, unless: etf_feeder}
- {like: no_fund_of_funds, clause: 《运作办法》第三十二条第五项, when: fund_of_funds}
- {like: leverage, clause: 《运作办法》第三十二条第六项, when: open}
# The article's last paragraph lets the regulator except special funds. It allows 200% while a fund is closed.
- {like: leverage, clause: 《运作办法》第三十二条第四款, when: closed, max: 200}
- {like: related_consent, clause: 《运作办法》第三十三条}
- {like: prohibited_conduct, clause: 《基金法》第七十三条}
- {like: open_funds_tradable, clause: 《流动性规定》第十五条}
- {like: all_funds_tradable, clause: 《流动性规定》第十五条}
- {like: illiquid, clause: 《流动性规定》第十六条, unless: money}
- {like: repo_collateral, clause: 《流动性规定》第十七条}

- {like: money_terms, clause: 《货币基金办法》第四条, when: money}
- {like: repo_term, clause: 《货币基金办法》第四条第二项, when: money}
- {like: money_no_equity, clause: 《货币基金办法》第五条, when: money}
- {check: manual, clause: 《货币基金办法》第五条第三项, when: money, title: No floater tied to the deposit rate before its last period,
   title_zh: 不得持有以定存利率为基准的浮息债}
- {check: forbid, clause: 《货币基金办法》第五条第四项, when: money, title: No bond of an issuer below AA+,
   title_zh: 不得持有主体评级低于AA+的债券, holdings: {is: company_bonds, issuer_rating: {below: AA+}}, cure: at_once}
- {clause: 《货币基金办法》第六条第一项, when: money, title: One institution's bonds and asset-backed securities,
   title_zh: 单一机构的债券及资产支持证券, holdings: {any: [{is: company_bonds}, {kind: abs}]}, per: issuer, max: 10}
- {like: fixed_deposits, clause: 《货币基金办法》第六条第二项, when: money}
- {like: one_custodian_bank, clause: 《货币基金办法》第六条第二项, when: money}
- {like: one_other_bank, clause: 《货币基金办法》第六条第二项, when: money}
- {clause: 《货币基金办法》第七条第一项, when: money, title: Cash and the State's paper, title_zh: 现金及利率债,
   holdings: {is: sovereign_liquid}, min: 5, cure: at_once}
- {like: money_liquid, clause: 《货币基金办法》第七条第二项, when: money}
- {like: money_repo, clause: 《货币基金办法》第七条第四项, when: money, unless: [large_redemption, run_of_redemptions]}
- {like: money_average_term, clause: 《货币基金办法》第九条, when: money}
- {like: money_average_life, clause: 《货币基金办法》第九条, when: money}
- {like: money_negative_deviation, clause: 《货币基金办法》第十二条, when: money}
- {check: deviation, direction: above, max: 0.5, cure: 5 working days, clause: 《货币基金办法》第十二条, when: money,
   title: "Positive deviation of 0.5%: stop subscriptions and bring it back", title_zh: 正偏离度达到0.5%：应暂停申购并调回}
- {check: deviation, direction: below, max: 0.5, cure: at_once, clause: 《货币基金办法》第十二条, when: money,
   title: "Negative deviation of 0.5%: the manager covers the loss", title_zh: 负偏离度达到0.5%：应以风险准备金或固有资金弥补}
- {check: lasting_deviation, direction: below, max: 0.5, cure: at_once, clause: 《货币基金办法》第十二条, when: money,
   title: "Negative deviation above 0.5% for two days: move to fair value, or wind up",
   title_zh: 负偏离度连续两日超过0.5%：应改按公允价值估值或终止清算}
- {like: money_term_over_50, clause: 《流动性规定》第三十条, when: money}
- {like: money_life_over_50, clause: 《流动性规定》第三十条, when: money}
- {like: money_liquid_over_50, clause: 《流动性规定》第三十条, when: money}
- {like: money_term_over_20, clause: 《流动性规定》第三十条, when: money}
- {like: money_life_over_20, clause: 《流动性规定》第三十条, when: money}
- {like: money_liquid_over_20, clause: 《流动性规定》第三十条, when: money}
# It is stricter than the 30% of article 7 of the money fund measures.
- {like: illiquid, clause: 《流动性规定》第三十二条, when: [money, open], max: 10}
- {like: money_below_aaa, clause: 《流动性规定》第三十三条, when: money}
- {like: money_one_below_aaa, clause: 《流动性规定》第三十三条, when: money}
- {like: weak_bank_consent, clause: 《流动性规定》第三十三条, when: money}
- {like: money_all_funds_one_bank, clause: 《流动性规定》第三十四条}
