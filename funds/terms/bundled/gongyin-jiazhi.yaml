schema_version: 1
fund_name: 工银瑞信价值稳健6个月持有期混合型基金中基金（FOF）
manager: 工银瑞信基金管理有限公司
custodian: 招商银行股份有限公司
category: fund_of_funds
classes_stated: false
fees:
  # As in any fund of funds, the manager's own funds bear no management fee, whatever rate the fund contract sets.
  - kind: management
    method: unstated
    excludes: own_managed
    clause: {number: 十一(二), title: Other fees are left to the fund contract, title_zh: 其他费用以基金合同为准}
  - kind: custody
    rate: 0.15
    excludes: own_custodied
    paid_within_working_days: 5
    clause: {number: 十一(一), title: No custody fee on funds that the custodian holds, title_zh: 托管费不含本行托管的基金}
precision:
  decimals: 4
  clause: {number: 八(一)1, title: "Four decimals, half up", title_zh: 保留四位小数并四舍五入}
review:
  # Publication is due on the third working day, which leaves two for the valuation.
  # 八(三) leaves the handling of errors to the fund contract.
  valuation_lag: 2
  clause: {number: 八(一)1, title: Valued once the held funds have published, title_zh: 所投基金披露后估值并复核}
  dissent_clause: {number: 八(一)3, title: The manager's figure is published in a dispute, title_zh: 有分歧时公布管理人的结果}
accounts:
  - kind: custody_bank
    naming: fund
    clause: {number: "五(三)1", title: The bank account is in the fund's name, title_zh: 银行账户以基金名义开立}
  - kind: securities_sh
    naming: joint
    clause: {number: "五(四)1", title: Securities accounts are in joint names, title_zh: 证券账户联名开立}
  - kind: securities_sz
    naming: joint
    clause: {number: "五(四)1", title: Securities accounts are in joint names, title_zh: 证券账户联名开立}
  - kind: settlement_reserve
    naming: custodian
    clause: {number: "五(四)4", title: The reserve is the custodian's own, title_zh: 备付金账户以托管人名义开立}
  - kind: ccdc_custody
    naming: fund
    clause: {number: "五(五)", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
  - kind: shch_custody
    naming: fund
    clause: {number: "五(五)", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
records:
  documents:
    clause: {number: "十三(一)", title: Kept for the legal minimum, title_zh: 按法定最低期限保存}
  contracts:
    clause: {number: "五(八)", title: Kept for the legal minimum, title_zh: 按法定最低期限保存}
  registers:
    clause: {number: "十二", title: Kept for the legal minimum, title_zh: 按法定最低期限保存}
  originals_within: {count: 30}
  originals_clause: {number: "五(八)", title: The original of a major contract goes to the custodian, title_zh: 重大合同正本送交托管人}
registers:
  needs_id_numbers: true
  occasions:
    - occasion: half_year
      clause: {number: "十二", title: Sent before the interim and annual reports, title_zh: 编制中期与年度报告前送交}
instructions:
  cut_off: "15:00"
  lead_time_hours: 2
  clause: {number: "六(三)", title: When an instruction must arrive, title_zh: 指令的截止时间与提前量}
# Chapter 8 gives the custodian no time of its own to review a report.
supervision:
  notice_clause: 三(八)
  custodian_reply_within: {count: 1}
  check_clause: 四(二)
  lists_owed: [deposit_banks]
  open_unless_listed: [counterparties]
  lists_clause: 三(二)、(四)
  consent_within: {count: 2}
  limits:
    - {item: 1, clause: 三(一)2(1), like: fund_floor}
    - {item: 2, clause: 三(一)2(2), like: equity_share, max: 30}
    - {item: 3, clause: 三(一)2(3), like: cash_floor}
    - {item: 4, clause: 三(一)2(4), like: no_fund_of_funds}
    - {item: 5, clause: 三(一)2(5), like: money_funds}
    - {item: 6, clause: 三(一)2(6), like: one_fund}
    - {item: 7, clause: 三(一)2(7), like: all_funds_one_fund}
    - {item: 8, clause: 三(一)2(8), like: no_structured_fund}
    - {item: 9, clause: 三(一)2(9), like: eligible_fund}
    - {item: 10, clause: 三(一)2(10), like: one_company}
    - {item: 11, clause: 三(一)2(11), like: all_funds_one_security}
    - {item: 12, clause: 三(一)2(12), like: abs_originator}
    - {item: 13, clause: 三(一)2(13), like: abs_total}
    - {item: 14, clause: 三(一)2(14), like: abs_issue}
    - {item: 15, clause: 三(一)2(15), like: abs_all_funds}
    - {item: 16, clause: 三(一)2(16), like: abs_rating}
    - {item: 17, clause: 三(一)2(17), like: new_issue_bids}
    - {item: 18, clause: 三(一)2(18), like: leverage}
    - {item: 19, clause: 三(一)2(19), like: repo_term}
    - {item: 19, clause: 三(一)2(19), like: no_rollover}
    - {item: 20, clause: 三(一)2(20), like: restricted_funds}
    - {item: 21, clause: 三(一)2(21), like: illiquid}
    - {item: 22, clause: 三(一)2(22), like: open_funds_tradable}
    - {item: 22, clause: 三(一)2(22), like: all_funds_tradable}
    - {item: 23, clause: 三(一)2(23), like: repo_collateral}
    - {item: 24, clause: 三(一)2(24), like: one_company, title: Depositary receipts count as stock (as item 10),
       title_zh: 存托凭证视同股票（同第10项）}
    - {item: 25, clause: 三(一)2(25), like: other_limits}
    - {clause: 三(一)1, title: Scope, title_zh: 投资范围, check: forbid,
       holdings: {any: [{kind: [derivative, warrant]}, {is: stocks, market: HK}]}, cure: at_once}
    - {clause: 三(一)3, like: related_consent}
    - {clause: 三(一)4, like: prohibited_conduct}
    - {clause: 三(二), like: listed_bank}
    - {clause: 三(二)1, like: fixed_deposits}
    - {clause: 三(二)1, like: one_custodian_bank}
    - {clause: 三(二)1, like: one_other_bank}
    - {clause: 三(三), like: deposit_papers}
    - {clause: 三(四), like: listed_counterparty}
    - {clause: 三(四), like: listed_settlement}
    - {clause: 三(五), like: restricted_consent}
    - {clause: 三(五)1、5, check: manual, title: "A private placement is approved, has a fixed lock-up and is disclosed",
       title_zh: 非公开发行股票已获批准、锁定期明确并已披露}
distributions:
  review_clause: {number: "九", title: Distributions follow the fund contract, title_zh: 收益分配依基金合同办理}
deliveries:
  benchmark_clause: {number: "八(七)", title: "The manager supplies the benchmark data", title_zh: 提供业绩比较基准数据}
replacement:
  clause: {number: "十四", title: "Replacing the manager or the custodian", title_zh: 基金管理人和基金托管人的更换}
liquidation:
  clause: {number: "十六(三)", title: "The liquidation of the fund", title_zh: 基金财产的清算}
liability:
  outside_causes_excused: true
  outside_clause: {number: "十七(六)", title: Errors that neither could find are excused, title_zh: 不可控原因造成的差错免责}
reports:
  monthly: {count: null}
  quarterly:
    count: 15
    clause: {number: "八(六)3", title: When the quarterly report is published, title_zh: 季度报告的披露时限}
  interim:
    count: 2
    unit: months
    clause: {number: "八(六)3", title: When the interim report is published, title_zh: 中期报告的披露时限}
  annual:
    count: 3
    unit: months
    clause: {number: "八(六)3", title: When the annual report is published, title_zh: 年度报告的披露时限}
  nav_publication_days: 3
  nav_publication_clause: {number: "八(一)1", title: The NAV is published within three working days, title_zh: 净值在三个工作日内披露}
payments:
  authorisation:
    notice_days: 1
    original_days: 3
    clause: {number: "六(一), 六(七)", title: "The notice of who may instruct, and changes to it", title_zh: 授权通知的生效与变更}
  cut_offs:
    interbank:
      time: "15:00"
      clause: {number: "六(三)1", title: The cut-off for interbank settlement, title_zh: 银行间指令的截止时间}
    new_issue:
      time: "10:00"
      clause: {number: "六(三)1", title: The cut-off for new issues, title_zh: 网下申购指令的截止时间}
  registrar:
    receive_by: "15:00"
    clause: {number: "七(四)", title: Settlement with the registrar, title_zh: 与登记机构的资金交收}
  exchange:
    top_up_days: 1
    top_up_by: "12:00"
    clause: {number: "附件第十四条", title: When the money for exchange trades must be there, title_zh: 场内交收资金的备足时点}
    collateral_percent: 120
    disposal_days: 2
    default_clause: {number: "附件第十五条", title: A default in settlement, title_zh: 资金交收违约的处理}
    make_good_days: 2
    oversale_clause: {number: "附件第十七条", title: An oversale, title_zh: 证券超卖的处理}
    reserve_clause: {number: "附件第八条", title: The minimum reserve and margin, title_zh: 最低备付金与保证金}
  deposits:
    statement_over_months: 3
    statement_days: 5
    clause: {number: "三(三)3", title: The deposit bank's statements, title_zh: 存款凭证、对账单与到期兑付}
  # Other expenses are left to the fund contract, so the law's list stands.
  expenses_clause: {number: "十一(二)", title: What the fund may and may not bear, title_zh: 可以与不得列支的费用}
  elements_clause: {number: "六(二)", title: What an instruction must state, title_zh: 指令应载明的要素}
  errors_clause: {number: "六(四)", title: A wrong instruction is not executed, title_zh: 错误指令不予执行}
  unlawful_clause: {number: "六(五)", title: An unlawful instruction is held or refused, title_zh: 违法违约的指令暂缓或拒绝执行}
  money_clause: {number: "六(三)1", title: The account must hold enough, title_zh: 账户头寸应当充足}
