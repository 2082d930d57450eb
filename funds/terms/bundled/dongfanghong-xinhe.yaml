schema_version: 1
fund_name: 东方红欣和积极配置3个月持有期混合型基金中基金（FOF）
manager: 上海东方证券资产管理有限公司
custodian: 中信银行股份有限公司
category: fund_of_funds
classes: [A, C]
fees:
  - kind: management
    rate: 1.00
    excludes: own_managed
    paid_within_working_days: 5
    clause: {number: "11.1", title: No management fee on the manager's own funds, title_zh: 管理费不含自家管理的基金}
  - kind: custody
    rate: 0.15
    excludes: own_custodied
    paid_within_working_days: 5
    clause: {number: "11.2", title: No custody fee on funds that the custodian holds, title_zh: 托管费不含本行托管的基金}
  - kind: sales_service
    share_class: C
    rate: 0.40
    paid_within_working_days: 5
    clause: {number: "11.3", title: Class C alone pays for distribution, title_zh: 仅C类承担销售服务费}
precision:
  decimals: 4
  clause: {number: 8.1.1, title: "Four decimals, half up", title_zh: 保留四位小数并四舍五入}
review:
  valuation_lag: 2
  report_at: 0.25
  announce_at: 0.5
  clause: {number: 8.1.2, title: Valued and reviewed within two working days, title_zh: 两个工作日内估值并复核}
  error_clause: {number: 8.3.5, title: When an error is reported or announced, title_zh: 差错的报告与公告标准}
  dissent_clause: {number: 8.1.3, title: The manager's figure is published in a dispute, title_zh: 有分歧时公布管理人的结果}
accounts:
  - kind: custody_bank
    naming: fund
    clause: {number: "5.3.1", title: The bank account is in the fund's name, title_zh: 银行账户以基金名义开立}
  - kind: securities_sh
    naming: joint
    clause: {number: "5.4.1", title: Securities accounts are in joint names, title_zh: 证券账户联名开立}
  - kind: securities_sz
    naming: joint
    clause: {number: "5.4.1", title: Securities accounts are in joint names, title_zh: 证券账户联名开立}
  - kind: settlement_reserve
    naming: custodian
    clause: {number: "5.4.2", title: The reserve is the custodian's own, title_zh: 备付金账户以托管人名义开立}
  - kind: ccdc_custody
    naming: fund
    clause: {number: "5.5.1", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
  - kind: shch_custody
    naming: fund
    clause: {number: "5.5.1", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
records:
  documents:
    clause: {number: "13.1", title: Kept for the legal minimum, title_zh: 按法定最低期限保存}
  contracts:
    clause: {number: "5.8", title: Kept for the legal minimum, title_zh: 按法定最低期限保存}
  registers:
    clause: {number: "12.2", title: Kept for the legal minimum, title_zh: 按法定最低期限保存}
  originals_within: {count: 30}
  originals_clause: {number: "5.8", title: The original of a major contract goes to the custodian, title_zh: 重大合同正本送交托管人}
# Chapter 12 has both sides keep a register, and names no occasion for sending one.
instructions:
  cut_off: "15:00"
  lead_time_hours: 2
  clause: {number: "6.3.1, 7.2.1", title: When an instruction must arrive, title_zh: 指令的截止时间与提前量}
report_reviews:
  monthly: {count: 2}
  quarterly: {count: 7}
  interim: {count: 20}
  annual: {count: 30}
  clause: {number: "8.5.4", title: The custodian's time to review each report, title_zh: 托管人复核各类报告的时限}
supervision:
  reply_within: {count: 1}
  notice_clause: 3.2.2
  check_clause: "4.2"
  lists_within: {count: 2}
  lists_owed: [counterparties, deposit_banks, related_parties]
  lists_clause: 3.1.4、3.1.5、3.1.8
  consent_within: {count: 2}
  limits:
    - {item: 1, clause: 3.1.2(1), like: fund_floor}
    - {item: 1, clause: 3.1.2(1), like: equity_share, min: 45, max: 95}
    - {item: 1, clause: 3.1.2(1), title: Hong Kong Connect stock, title_zh: 港股通股票占比, holdings: {is: stocks, market: HK},
       of: stock_assets, max: 50}
    - {item: 2, clause: 3.1.2(2), like: cash_floor}
    - {item: 3, clause: 3.1.2(3), like: one_fund}
    - {item: 3, clause: 3.1.2(3), like: no_fund_of_funds}
    - {item: 4, clause: 3.1.2(4), like: all_funds_one_fund}
    - {item: 5, clause: 3.1.2(5), like: eligible_fund}
    - {item: 6, clause: 3.1.2(6), like: no_structured_fund}
    - {item: 7, clause: 3.1.2(7), like: restricted_funds, holdings: {is: funds, restricted_fund: true, market: OF}}
    - {item: 8, clause: 3.1.2(8), like: money_funds}
    - {item: 9, clause: 3.1.2(9), title: QDII and mutual-recognition funds, title_zh: QDII及香港互认基金占比,
       holdings: {is: funds, overseas: true}, of: total_assets, max: 20}
    - {item: 10, clause: 3.1.2(10), check: manual, title: Stock and bonds suit the fund's aim and strategy,
       title_zh: 股票、债券投资符合投资目标与策略}
    - {item: 11, clause: 3.1.2(11), like: one_company}
    - {item: 12, clause: 3.1.2(12), like: all_funds_one_security}
    - {item: 13, clause: 3.1.2(13), like: open_funds_tradable}
    - {item: 13, clause: 3.1.2(13), like: all_funds_tradable}
    - {item: 14, clause: 3.1.2(14), like: abs_originator}
    - {item: 15, clause: 3.1.2(15), like: abs_total}
    - {item: 16, clause: 3.1.2(16), like: abs_issue}
    - {item: 17, clause: 3.1.2(17), like: abs_all_funds}
    - {item: 18, clause: 3.1.2(18), like: abs_rating}
    - {item: 19, clause: 3.1.2(19), like: new_issue_bids}
    - {item: 20, clause: 3.1.2(20), like: illiquid}
    - {item: 21, clause: 3.1.2(21), like: repo_collateral}
    - {item: 22, clause: 3.1.2(22), like: leverage}
    - {item: 23, clause: 3.1.2(23), title: Commodity funds, title_zh: 商品基金占比, holdings: {kind: commodity_fund},
       of: total_assets, max: 10}
    - {item: 24, clause: 3.1.2(24), like: one_company, title: Depositary receipts count as stock (as item 11),
       title_zh: 存托凭证视同股票（同第11项）}
    - {item: 25, clause: 3.1.2(25), like: other_limits}
    - {clause: 3.1.1, title: Scope, title_zh: 投资范围, check: forbid, holdings: {kind: [derivative, warrant, private_bond]},
       cure: at_once}
    - {clause: 3.1.3, like: prohibited_conduct}
    - {clause: 3.1.4, like: related_consent}
    - {clause: 3.1.5(1), like: listed_counterparty}
    - {clause: 3.1.5(2), like: listed_settlement}
    - {clause: 3.1.6, like: restricted_consent}
    - {clause: 3.1.8, like: listed_bank}
    - {clause: 3.1.8, like: deposit_papers}
distributions:
  clause: {number: "9.3(3)", title: Not below par afterwards, title_zh: 分配后净值不低于面值}
  profit_clause: {number: "9.2", title: What may be distributed, title_zh: 可供分配利润的确定}
  review_clause: {number: "9.5.1", title: The custodian reviews the plan, title_zh: 托管人复核分配方案}
  payment_clause: {number: "9.5.2", title: The cash is paid as planned, title_zh: 按方案划付分红资金}
deliveries:
  aml_papers: true
  aml_clause: {number: "3.2.10", title: "The manager helps with due diligence", title_zh: 配合反洗钱尽职调查}
replacement:
  clause: {number: "14", title: "Replacing the manager or the custodian", title_zh: 基金管理人和基金托管人的更换}
liquidation:
  months: 6
  may_extend: true
  clause: {number: "16.2", title: "The liquidation of the fund", title_zh: 基金财产的清算}
liability:
  shared_by: fee_rates
  dissent_frees_custodian: true
  outside_causes_excused: true
  clause: {number: "8.3.2", title: A loss is shared as the fees are, title_zh: 按两费比例分担赔偿}
  information_clause: {number: "8.3.3", title: Who gave wrong information bears it, title_zh: 提供错误信息的一方赔偿}
  dissent_clause: {number: "8.3.4", title: The manager bears what it published alone, title_zh: 管理人单方公布的由其赔付}
  outside_clause: {number: "8.7(2)", title: Errors that neither could find are excused, title_zh: 不可控原因造成的差错免责}
reports:
  monthly:
    count: 5
    clause: {number: "8.5.1", title: When the monthly statements are ready, title_zh: 月度报表的完成时限}
  quarterly:
    count: 15
    clause: {number: "8.5.2", title: When the quarterly report is published, title_zh: 季度报告的披露时限}
  interim:
    count: 2
    unit: months
    clause: {number: "8.5.2", title: When the interim report is published, title_zh: 中期报告的披露时限}
  annual:
    count: 3
    unit: months
    clause: {number: "8.5.2", title: When the annual report is published, title_zh: 年度报告的披露时限}
  custodian_report_clause: {number: "10.4", title: The custodian reports in the interim and annual reports, title_zh: 中期和年度报告中的托管人报告}
  prospectus:
    every_months: 12
    clause: {number: "8.5.3", title: How the prospectus is kept current, title_zh: 招募说明书的更新}
  summary:
    every_months: 12
    clause: {number: "8.5.3", title: How the product summary is kept current, title_zh: 产品资料概要的更新}
  nav_publication_days: 3
  nav_publication_clause: {number: "8.1.2", title: The NAV is published within three working days, title_zh: 净值在三个工作日内披露}
payments:
  authorisation:
    notice_days: 1
    original_days: 3
    clause: {number: "6.1, 6.7", title: "The notice of who may instruct, and changes to it", title_zh: 授权通知的生效与变更}
  registrar:
    pay_by: "12:00"
    clause: {number: "7.4.3", title: Settlement with the registrar, title_zh: 与登记机构的资金交收}
  exchange:
    default_clause: {number: "7.2.3", title: A default in settlement, title_zh: 资金交收违约的处理}
    oversale_clause: {number: "7.2.2", title: An oversale, title_zh: 证券超卖的处理}
  expenses: [audit, legal, meeting, trading, disclosure, bank, account, litigation]
  expenses_clause: {number: "11.4, 11.5", title: What the fund may and may not bear, title_zh: 可以与不得列支的费用}
  elements_clause: {number: "6.2", title: What an instruction must state, title_zh: 指令应载明的要素}
  errors_clause: {number: "6.4", title: A wrong instruction is not executed, title_zh: 错误指令不予执行}
  unlawful_clause: {number: "6.5", title: An unlawful instruction is held or refused, title_zh: 违法违约的指令暂缓或拒绝执行}
  money_clause: {number: "6.3.5", title: The account must hold enough, title_zh: 账户头寸应当充足}
