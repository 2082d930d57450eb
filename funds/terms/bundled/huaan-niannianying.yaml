schema_version: 1
fund_name: 华安年年盈定期开放债券型证券投资基金
manager: 华安基金管理有限公司
custodian: 中国银行股份有限公司
category: bond
operation: periodic_open
classes: [A, C]
fees:
  - kind: management
    rate: 0.70
    paid_within_working_days: 3
    clause: {number: 十一(一), title: The manager's daily fee, title_zh: 管理费逐日计提}
  - kind: custody
    rate: 0.20
    paid_within_working_days: 3
    clause: {number: 十一(二), title: The custodian's daily fee, title_zh: 托管费逐日计提}
  - kind: sales_service
    share_class: C
    rate: 0.30
    paid_within_working_days: 3
    clause: {number: 十一(三), title: Class C alone pays for distribution, title_zh: 仅C类承担销售服务费}
precision:
  decimals: 3
  clause: {number: 八(一)6, title: The third decimal counts, title_zh: 份额净值以三位小数为准}
review:
  report_at: 0.25
  announce_at: 0.5
  clause: {number: 八(一)2, title: Valued and reviewed every working day, title_zh: 每个工作日估值并复核}
  error_clause: {number: 八(一)6, title: When an error is reported or announced, title_zh: 差错的报告与公告标准}
  dissent_clause: {number: 八(一)9, title: The manager's figure is published in a dispute, title_zh: 有分歧时公布管理人的结果}
accounts:
  - kind: custody_bank
    naming: fund
    clause: {number: "五(三)2", title: The bank account is in the fund's name, title_zh: 银行账户以基金名义开立}
  - kind: securities_sh
    naming: joint
    clause: {number: "五(五)1", title: Securities accounts are in joint names, title_zh: 证券账户联名开立}
  - kind: securities_sz
    naming: joint
    clause: {number: "五(五)1", title: Securities accounts are in joint names, title_zh: 证券账户联名开立}
  - kind: settlement_reserve
    naming: custodian
    clause: {number: "五(五)3", title: The reserve is the custodian's own, title_zh: 备付金账户以托管人名义开立}
  - kind: ccdc_custody
    naming: fund
    filing: true
    clause: {number: "五(六)", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
  - kind: term_deposit
    naming: fund
    required: false
    clause: {number: "五(四)", title: An account for each term deposit, title_zh: 定期存款逐笔开户}
records:
  documents:
    years: 15
    clause: {number: "十三(一)", title: Kept for fifteen years at least, title_zh: 至少保存十五年}
  contracts:
    years: 15
    clause: {number: "五(八)", title: Kept for fifteen years at least, title_zh: 至少保存十五年}
  registers:
    years: 15
    clause: {number: "十三(一)", title: Kept for fifteen years at least, title_zh: 至少保存十五年}
  originals_within: {count: 30, unit: days}
  originals_clause: {number: "五(八)", title: The original of a major contract goes to the custodian, title_zh: 重大合同正本送交托管人}
registers:
  occasions:
    - occasion: offering_end
      within: {count: 5}
      clause: {number: "十二(二)", title: When a register is sent, title_zh: 名册的送交时点}
    - occasion: half_year
      within: {count: 5}
      clause: {number: "十二(二)", title: When a register is sent, title_zh: 名册的送交时点}
    - occasion: distribution
      within: {count: 5}
      clause: {number: "十二(二)", title: When a register is sent, title_zh: 名册的送交时点}
    - occasion: meeting
      within: {count: 5}
      clause: {number: "十二(二)", title: When a register is sent, title_zh: 名册的送交时点}
instructions:
  cut_off: "15:00"
  lead_time_hours: 2
  lead_time_in_working_hours: true
  clause: {number: "七(二)5", title: When an instruction must arrive, title_zh: 指令的截止时间与提前量}
report_reviews:
  monthly: {count: 3}
  quarterly: {count: 5}
  interim: {count: 10}
  annual: {count: 15}
  clause: {number: "八(二)", title: The custodian's time to review each report, title_zh: 托管人复核各类报告的时限}
supervision:
  waiver_months: 3
  notice_clause: 三(三)
  check_clause: 四2
  lists_owed: [pool]
  lists_clause: 三(一)1
  limits:
    - {item: 1, clause: 三(一)2(1), like: bond_floor}
    - {item: 2, clause: 三(一)2(2), like: cash_floor}
    - {item: 3, clause: 三(一)2(3), title: Deposits while closed, title_zh: 封闭期存款占比, holdings: {kind: deposit},
       max: 100, when: closed}
    - {item: 3, clause: 三(一)2(3), title: Deposits while open, title_zh: 开放期存款占比, holdings: {kind: deposit},
       max: 95, when: open}
    - {item: 4, clause: 三(一)2(4), like: one_company}
    - {item: 5, clause: 三(一)2(5), like: all_funds_one_security}
    - {item: 5, clause: 三(一)2(5), like: open_funds_tradable}
    - {item: 5, clause: 三(一)2(5), like: all_funds_tradable}
    - {item: 6, clause: 三(一)2(6), title: All warrants, title_zh: 全部权证, holdings: {kind: warrant}, max: 3}
    - {item: 7, clause: 三(一)2(7), title: One warrant across the manager's funds, title_zh: 同一管理人持有单一权证,
       holdings: {kind: warrant}, per: security, of: issue_size, max: 10, across: manager}
    - {item: 8, clause: 三(一)2(8), like: abs_originator}
    - {item: 9, clause: 三(一)2(9), like: abs_total}
    - {item: 10, clause: 三(一)2(10), like: abs_issue}
    - {item: 11, clause: 三(一)2(11), like: abs_all_funds}
    - {item: 12, clause: 三(一)2(12), like: abs_rating}
    - {item: 13, clause: 三(一)2(13), like: interbank_repo}
    - {item: 13, clause: 三(一)2(13), like: repo_term}
    - {item: 13, clause: 三(一)2(13), like: no_rollover}
    - {item: 14, clause: 三(一)2(14), like: one_private_bond}
    - {item: 14, clause: 三(一)2(14), like: private_bond_term}
    - {item: 15, clause: 三(一)2(15), like: leverage, title: Leverage while closed, title_zh: 封闭期杠杆, max: 200, when: closed}
    - {item: 15, clause: 三(一)2(15), like: leverage, title: Leverage while open, title_zh: 开放期杠杆, when: open}
    - {item: 16, clause: 三(一)2(16), like: illiquid}
    - {item: 17, clause: 三(一)2(17), like: repo_collateral}
    - {item: 18, clause: 三(一)2(18), like: other_limits}
    - {clause: 三(一)1, title: Scope, title_zh: 投资范围, check: forbid, holdings: {any: [{is: funds}, {kind: derivative}]},
       cure: at_once}
    - {clause: 三(一)1, like: no_stock_bought}
    - clause: 三(一)1
      title: Converted stock and warrants are sold in time
      title_zh: 转股所得股票及权证按期卖出
      check: forbid
      holdings: {kind: [stock, depositary_receipt, warrant], tradable_for: {at_least: 6 months}}
      watch: {kind: [stock, depositary_receipt, warrant]}
      cure: at_once
    - {clause: 三(一)1, like: in_pool}
distributions:
  survives_dissent: true
  profit_clause: {number: "九(一)1", title: What may be distributed, title_zh: 可供分配利润的确定}
  review_clause: {number: "九(二)2", title: The custodian reviews the plan, title_zh: 托管人复核分配方案}
  payment_clause: {number: "九(二)4", title: The cash is paid as planned, title_zh: 按方案划付分红资金}
  dissent_clause: {number: "九(二)2", title: A lawful plan goes ahead after the filing, title_zh: 备案后实施合法的方案}
deliveries:
  fee_account_days: 10
  fee_account_clause: {number: "十一(一)", title: "Notice of a change of fee account", title_zh: 变更管理费收款账户的通知}
replacement:
  clause: {number: "十四", title: "Replacing the manager or the custodian", title_zh: 基金管理人和基金托管人的更换}
liquidation:
  clause: {number: "十六(三)", title: "The liquidation of the fund", title_zh: 基金财产的清算}
liability:
  outside_causes_excused: true
  clause: {number: "八(一)7", title: The custodian bears a part if it was wrong too, title_zh: 托管人计算有误时分担责任}
  outside_clause: {number: "八(一)8", title: Errors that neither could find are excused, title_zh: 不可控原因造成的差错免责}
reports:
  monthly:
    count: 5
    clause: {number: "八(二)3", title: When the monthly statements are ready, title_zh: 月度报表的完成时限}
  quarterly:
    count: 15
    clause: {number: "八(二)3", title: When the quarterly report is published, title_zh: 季度报告的披露时限}
  interim:
    count: 2
    unit: months
    clause: {number: "八(二)3", title: When the interim report is published, title_zh: 中期报告的披露时限}
  annual:
    count: 3
    unit: months
    clause: {number: "八(二)3", title: When the annual report is published, title_zh: 年度报告的披露时限}
  custodian_statements: true
  custodian_report_clause: {number: "十(三)", title: The custodian reports in the interim and annual reports, title_zh: 中期和年度报告中的托管人报告}
  dissent_clause: {number: "八(二)3", title: The manager may publish a report that is in dispute, title_zh: 报表有分歧时管理人可先行公告}
  prospectus:
    every_months: 12
    clause: {number: "八(二)3", title: How the prospectus is kept current, title_zh: 招募说明书的更新}
  summary:
    every_months: 12
    clause: {number: "八(二)3", title: How the product summary is kept current, title_zh: 产品资料概要的更新}
payments:
  authorisation:
    notice_days: 1
    original_days: 3
    clause: {number: "六(一), 六(七)", title: "The notice of who may instruct, and changes to it", title_zh: 授权通知的生效与变更}
  cut_offs:
    gross:
      time: "14:00"
      clause: {number: "七(二)5", title: The cut-off for gross settlement, title_zh: 非担保交收指令的截止时间}
  registrar:
    subscription_days: 2
    redemption_days: 2
    receive_by: "15:00"
    pay_by: "12:00"
    clause: {number: "七(四)4", title: Settlement with the registrar, title_zh: 与登记机构的资金交收}
  exchange:
    top_up_days: 1
    top_up_by: "10:00"
    clause: {number: "七(二)4", title: When the money for exchange trades must be there, title_zh: 场内交收资金的备足时点}
    default_clause: {number: "七(二)2", title: A default in settlement, title_zh: 资金交收违约的处理}
    oversale_clause: {number: "七(二)2", title: An oversale, title_zh: 证券超卖的处理}
  # Other expenses are left to the fund contract, so the law's list stands.
  expenses_clause: {number: "十一(五), 十一(七)", title: What the fund may and may not bear, title_zh: 可以与不得列支的费用}
  elements_clause: {number: "六(三)3", title: What an instruction must state, title_zh: 指令应载明的要素}
  errors_clause: {number: "六(四)", title: A wrong instruction is not executed, title_zh: 错误指令不予执行}
  unlawful_clause: {number: "六(五)", title: An unlawful instruction is held or refused, title_zh: 违法违约的指令暂缓或拒绝执行}
  money_clause: {number: "六(五)", title: The account must hold enough, title_zh: 账户头寸应当充足}
