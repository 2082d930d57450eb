# Named sets of holdings, for `is`. Stored terms refer to them, so a name is never removed.
stocks:
  title: Stocks and depositary receipts
  title_zh: 股票及存托凭证
  holdings: {kind: [stock, depositary_receipt]}
government_bonds:
  title: Government bonds
  title_zh: 政府债券
  holdings: {kind: [treasury, local_government]}
company_bonds:
  title: Companies' bonds
  title_zh: 信用债
  holdings:
    kind: [financial_bond, enterprise_bond, corporate_bond, medium_term_note, commercial_paper, convertible,
           exchangeable, private_bond, other_bond]
bonds:
  title: Bonds
  title_zh: 债券
  holdings:
    kind: [treasury, local_government, central_bank_bill, policy_bank_bond, financial_bond, enterprise_bond,
           corporate_bond, medium_term_note, commercial_paper, convertible, exchangeable, private_bond, other_bond]
company_securities:
  title: Companies' securities
  title_zh: 公司发行的证券
  holdings:
    kind: [stock, depositary_receipt, warrant, financial_bond, enterprise_bond, corporate_bond, medium_term_note,
           commercial_paper, convertible, exchangeable, private_bond, other_bond, ncd]
funds:
  title: Funds
  title_zh: 基金
  holdings: {kind: [stock_fund, mixed_fund, bond_fund, money_fund, commodity_fund, fund_of_funds, other_fund]}
equity_like:
  title: Stocks, stock funds, and mixed funds at least 60% in stock
  title_zh: 权益类资产
  holdings:
    any:
      - {kind: [stock, depositary_receipt, stock_fund]}
      - {kind: mixed_fund, any: [{contract_stock_floor: {at_least: 60}}, {recent_stock_share: {at_least: 60}}]}
cash_like:
  title: Cash, and government bonds due within a year
  title_zh: 现金或一年内到期的政府债券
  holdings:
    any: [{kind: cash}, {is: government_bonds, life: {at_most: 1 year}}]
# Article 40 of the liquidity rules.
illiquid:
  title: Illiquid assets
  title_zh: 流动性受限资产
  holdings:
    any:
      - {kind: abs}
      - {kind: [deposit, reverse_repo], life: {at_least: 10 working days}}
      - {is: stocks, any: [{suspended: true}, {locked: true}]}
      - {is: bonds, defaulted: true}
sovereign_liquid:
  title: Cash, treasury bonds, central bank bills and policy bank bonds
  title_zh: 现金、国债、央行票据及政策性金融债
  holdings: {kind: [cash, treasury, central_bank_bill, policy_bank_bond]}
liquid_in_five_days:
  title: Cash, the State's paper, and whatever matures within five trading days
  title_zh: 现金、利率债及五个交易日内到期的其他金融工具
  holdings:
    any: [{is: sovereign_liquid}, {any: [{is: [credit, bonds]}, {kind: reverse_repo}], life: {at_most: 5 working days}}]
# What a money fund may hold of an institution that is not the State's.
credit:
  title: Companies' bonds, deposits, certificates of deposit and asset-backed securities
  title_zh: 信用债、存款、同业存单及资产支持证券
  holdings:
    any: [{is: company_bonds}, {kind: [deposit, ncd, abs]}]
