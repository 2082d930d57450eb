# Common limits, for `like`. Whatever stands beside `like` replaces what is given here.
one_company:
  {title: One company's securities, title_zh: 单一公司证券, holdings: {is: company_securities}, per: issuer, max: 10}
leverage: {title: Total assets to net assets, title_zh: 总资产与净资产之比, check: leverage, max: 140}
cash_floor:
  {title: Cash and short government bonds, title_zh: 现金及短期政府债券, holdings: {is: cash_like}, min: 5, when: open,
   cure: at_once}
stock_floor: {title: Share of stock, title_zh: 股票占比, holdings: {is: stocks}, of: total_assets, min: 80}
bond_floor:
  {title: Share of bonds, title_zh: 债券占比, holdings: {is: bonds}, of: total_assets, min: 80, unless: near_open}
illiquid:
  {title: Illiquid assets, title_zh: 流动性受限资产, holdings: {is: illiquid}, max: 15, when: open, cure: no_adding}

all_funds_one_security:
  {title: One security across the manager's funds, title_zh: 同一管理人持有单一证券, holdings: {is: company_securities},
   per: issue, of: issue_size, max: 10, across: manager, unless: index_fund}
open_funds_tradable:
  {title: Tradable shares across the manager's open funds, title_zh: 同一管理人开放式基金持有流通股,
   holdings: {is: stocks}, per: issue, of: tradable_shares, max: 15, across: manager, when: open, unless: index_fund}
all_funds_tradable:
  {title: Tradable shares across all the manager's funds, title_zh: 同一管理人全部组合持有流通股,
   holdings: {is: stocks}, per: issue, of: tradable_shares, max: 30, across: manager, unless: index_fund}

abs_originator:
  {title: Asset-backed securities of one originator, title_zh: 同一原始权益人的资产支持证券, holdings: {kind: abs},
   per: issuer, max: 10}
abs_total: {title: All asset-backed securities, title_zh: 全部资产支持证券, holdings: {kind: abs}, max: 20}
abs_issue:
  {title: Share of one asset-backed issue, title_zh: 单只资产支持证券的持有份额, holdings: {kind: abs}, per: security,
   of: issue_size, max: 10}
abs_all_funds:
  {title: One originator across the manager's funds, title_zh: 同一管理人持有同一原始权益人的资产支持证券,
   holdings: {kind: abs}, per: issuer, of: originator_total, max: 10, across: manager}
abs_rating:
  {title: Rating of asset-backed securities, title_zh: 资产支持证券评级, check: forbid,
   holdings: {kind: abs, any: [{rating_waived: true}, {rating: {below: BBB}}]}, cure: 3 months, cure_from: rating_date}

interbank_repo:
  {title: Interbank repo borrowing, title_zh: 银行间正回购余额, holdings: {kind: repo, market: IB}, max: 40}
repo_term:
  {title: Term of a repo, title_zh: 回购期限, check: forbid, holdings: {kind: [repo, reverse_repo], term: {above: 1 year}},
   cure: at_once}
fixed_deposits:
  {title: Fixed-term deposits, title_zh: 定期存款占比, holdings: {kind: deposit, withdrawable: false}, max: 30}
one_custodian_bank:
  {title: One bank with a custody licence, title_zh: 具托管资格的单一银行,
   holdings: {kind: [deposit, ncd], custodian_bank: true}, per: issuer, max: 20}
one_other_bank:
  {title: One bank with no custody licence, title_zh: 不具托管资格的单一银行,
   holdings: {kind: [deposit, ncd], custodian_bank: false}, per: issuer, max: 5}
one_private_bond:
  {title: One private bond, title_zh: 单只中小企业私募债, holdings: {kind: private_bond}, per: security, max: 10}
private_bond_term:
  {title: A private bond ends within the closed period, title_zh: 私募债期限不超过封闭期, check: forbid,
   holdings: {kind: private_bond, outlasts_closed_period: true}, cure: at_once}

fund_floor: {title: Share of funds, title_zh: 基金占比, holdings: {is: funds}, of: total_assets, min: 80}
equity_share: {title: Share of equity, title_zh: 权益类资产占比, holdings: {is: equity_like}, of: total_assets, max: 95}
money_funds: {title: Share of money funds, title_zh: 货币市场基金占比, holdings: {kind: money_fund}, of: total_assets, max: 15}
one_fund: {title: One held fund, title_zh: 单只基金, holdings: {is: funds}, per: security, max: 20, cure: 20 working days}
all_funds_one_fund:
  {title: One held fund across the manager's funds, title_zh: 同一管理人持有单只基金, holdings: {is: funds}, per: security,
   of: fund_net_assets, max: 20, across: manager, unless: etf_feeder, cure: 20 working days}
no_fund_of_funds:
  {title: No fund of funds, title_zh: 不得持有基金中基金, check: forbid, holdings: {kind: fund_of_funds}, cure: at_once}
no_structured_fund:
  {title: No structured fund, title_zh: 不得持有分级等复杂基金, check: forbid, holdings: {is: funds, structured: true}}
eligible_fund:
  title: A held fund's age and size
  title_zh: 被投资基金的运作期限与规模
  check: forbid
  holdings: {is: funds, any: [{age: {below: 1 year}}, {fund_net_assets: {below: 100000000}}]}
restricted_funds:
  {title: Closed and periodic-open funds, title_zh: 流通受限基金, holdings: {is: funds, restricted_fund: true}, max: 10}

no_stock_bought:
  {title: No stock or warrant is bought, title_zh: 不得买入股票、权证, check: deal,
   holdings: {kind: [stock, depositary_receipt, warrant], side: buy, converted: false}}
listed_counterparty:
  {title: Interbank counterparty on the list, title_zh: 银行间交易对手在名单内, check: deal,
   holdings: {market: IB, counterparty_listed: false}}
listed_settlement:
  {title: Settled as the list says, title_zh: 按名单约定的方式结算, check: deal, holdings: {market: IB, settles_as_listed: false}}
listed_bank:
  {title: Deposit bank on the list, title_zh: 存款银行在名单内, check: deal, holdings: {kind: deposit, bank_listed: false}}
in_pool:
  {title: Bought from the securities pool, title_zh: 买入品种在证券池内, check: deal,
   holdings: {any: [{is: [stocks, bonds, funds]}, {kind: [abs, ncd]}], side: buy, in_pool: false}}
related_consent:
  {title: Prior consent to a related-party deal, title_zh: 关联交易须事先同意, check: deal,
   holdings: {is: company_securities, related: true, not: {consent: related_party}}}
restricted_consent:
  {title: Prior review of a restricted security, title_zh: 流通受限证券须事先审核, check: deal,
   holdings: {side: buy, locked: true, not: {consent: restricted_security}}}
private_bond_consent:
  {title: Prior review of a private bond, title_zh: 中小企业私募债须事先审核, check: deal,
   holdings: {kind: private_bond, side: buy, not: {consent: private_bond}}}
weak_bank_consent:
  {title: Prior consent to a bank below AA+, title_zh: 低于AA+的银行须事先同意, check: deal,
   holdings: {kind: [deposit, ncd], side: buy, issuer_rating: {below: AA+}, not: {consent: weak_bank}}}

money_no_equity:
  title: No stock, convertible or derivative
  title_zh: 不得持有股票、可转债及衍生品
  check: forbid
  holdings:
    any: [{is: [stocks, funds]}, {kind: [warrant, derivative, convertible, exchangeable]}]
  cure: at_once
money_terms:
  title: Longest terms in a money fund
  title_zh: 货币基金的期限上限
  check: forbid
  holdings:
    any:
      - {any: [{is: bonds}, {kind: abs}], remaining: {above: 397 days}}
      - {kind: [deposit, ncd, central_bank_bill], term: {above: 1 year}}
  cure: at_once
money_repo: {title: Repo borrowing, title_zh: 正回购余额, holdings: {kind: repo}, max: 20}
money_below_aaa:
  {title: Institutions below AAA, title_zh: 主体评级低于AAA的机构合计, holdings: {is: credit, issuer_rating: {below: AAA}},
   max: 10}
money_one_below_aaa:
  {title: One institution below AAA, title_zh: 主体评级低于AAA的单一机构,
   holdings: {is: credit, issuer_rating: {below: AAA}}, per: issuer, max: 2}
money_all_funds_one_bank:
  title: One bank across the manager's money funds
  title_zh: 同一管理人货币基金投资单一银行
  holdings: {kind: [deposit, ncd, financial_bond]}
  per: issuer
  of: bank_net_assets
  max: 10
  across: manager
  when: money
money_average_term: {title: Average remaining term, title_zh: 平均剩余期限, check: average_term, max: 120}
money_average_life: {title: Average remaining life, title_zh: 平均剩余存续期, check: average_life, max: 240}
money_liquid:
  {title: Liquid within five trading days, title_zh: 五个交易日内的流动性资产, holdings: {is: liquid_in_five_days}, min: 10}
money_term_over_20:
  {title: "Average term, with the top ten above 20%", title_zh: 前十名持有人超过20%时的平均剩余期限, check: average_term,
   max: 90, top_ten_above: 20}
money_life_over_20:
  {title: "Average life, with the top ten above 20%", title_zh: 前十名持有人超过20%时的平均剩余存续期, check: average_life,
   max: 180, top_ten_above: 20}
money_liquid_over_20:
  {title: "Liquid assets, with the top ten above 20%", title_zh: 前十名持有人超过20%时的流动性资产,
   holdings: {is: liquid_in_five_days}, min: 20, top_ten_above: 20}
money_term_over_50:
  {title: "Average term, with the top ten above 50%", title_zh: 前十名持有人超过50%时的平均剩余期限, check: average_term,
   max: 60, top_ten_above: 50}
money_life_over_50:
  {title: "Average life, with the top ten above 50%", title_zh: 前十名持有人超过50%时的平均剩余存续期, check: average_life,
   max: 120, top_ten_above: 50}
money_liquid_over_50:
  {title: "Liquid assets, with the top ten above 50%", title_zh: 前十名持有人超过50%时的流动性资产,
   holdings: {is: liquid_in_five_days}, min: 30, top_ten_above: 50}
money_negative_deviation:
  {title: "Negative deviation of 0.25%: bring it back", title_zh: 负偏离度达到0.25%：应调回阈值以内, check: deviation,
   direction: below, max: 0.25, cure: 5 working days}

new_issue_bids: {title: A bid for new stock stays within the fund's assets and the issue, title_zh: 新股申购不超过总资产及发行总量, check: manual}
repo_collateral: {title: Collateral from private products lies within the fund's scope, title_zh: 与私募产品逆回购的质押品符合投资范围, check: manual}
no_rollover: {title: No repo is rolled over, title_zh: 回购到期不得展期, check: manual}
other_limits: {title: Other limits of the law and the fund contract, title_zh: 法规及基金合同的其他限制, check: manual}
prohibited_conduct:
  title: No underwriting, lending, guarantee, unlimited liability, capital for either party, or market abuse
  title_zh: 不得承销、放贷担保、承担无限责任、向两方出资或从事不正当交易
  check: manual
deposit_papers: {title: Deposit agreements and certificates are in order, title_zh: 存款协议与凭证齐备合规, check: manual}
