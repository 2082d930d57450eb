schema_version: 1
fund_name: 方正富邦互利定期开放债券型证券投资基金
manager: 方正富邦基金管理有限公司
custodian: 交通银行股份有限公司
category: bond
operation: periodic_open
classes: [A]
fees:
  - kind: management
    method: floating
    scale:
      benchmark_share: 140
      bands: [{above: 0, rate: 0.30}, {above: 1, rate: 0.60}, {above: 3, rate: 0.80}]
    paid_within_working_days: 3
    clause: {number: 十一(一), title: One fee by performance as each closed period ends, title_zh: 封闭期末按业绩一次计提}
  - kind: custody
    rate: 0.20
    paid_within_working_days: 3
    clause: {number: 十一(二), title: The custodian's daily fee, title_zh: 托管费逐日计提}
precision:
  decimals: 3
  clause: {number: 十一(一), title: "Not stated; the worked table shows three decimals", title_zh: 未作约定，算例为三位小数}
review:
  # The agreement sets no thresholds for an error.
  clause: {number: 八(一), title: Valued and reviewed every working day, title_zh: 每个工作日估值并复核}
  dissent_clause: {number: 八(二)(2), title: The manager's figure is published in a dispute, title_zh: 有分歧时公布管理人的结果}
accounts:
  - kind: custody_bank
    naming: fund
    clause: {number: "五(三)", title: The bank account is in the fund's name, title_zh: 银行账户以基金名义开立}
  - kind: securities_sh
    naming: joint
    clause: {number: "五(四)", title: Securities accounts are in joint names, title_zh: 证券账户联名开立}
  - kind: securities_sz
    naming: joint
    clause: {number: "五(四)", title: Securities accounts are in joint names, title_zh: 证券账户联名开立}
  - kind: settlement_reserve
    naming: custodian
    clause: {number: "五(四)", title: The reserve is the custodian's own, title_zh: 备付金账户以托管人名义开立}
  - kind: ccdc_custody
    naming: fund
    filing: true
    clause: {number: "五(五)", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
  - kind: shch_custody
    naming: fund
    filing: true
    clause: {number: "五(五)", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
records:
  documents:
    years: 15
    clause: {number: "十三", title: Kept for fifteen years at least, title_zh: 至少保存十五年}
  contracts:
    years: 15
    clause: {number: "十三", title: Kept for fifteen years at least, title_zh: 至少保存十五年}
  registers:
    years: 15
    clause: {number: "十二", title: Kept for fifteen years at least, title_zh: 至少保存十五年}
  originals_clause: {number: "五(八)", title: The original of a major contract goes to the custodian, title_zh: 重大合同正本送交托管人}
registers:
  occasions:
    - occasion: effective
      within: {count: 10}
      clause: {number: "十二", title: When a register is sent, title_zh: 名册的送交时点}
    - occasion: year_end
      within: {count: 10}
      clause: {number: "十二", title: When a register is sent, title_zh: 名册的送交时点}
    - occasion: meeting
      within: {count: 5}
      clause: {number: "十二", title: When a register is sent, title_zh: 名册的送交时点}
    - occasion: termination
      within: {count: 10}
      clause: {number: "十二", title: When a register is sent, title_zh: 名册的送交时点}
instructions:
  cut_off: "15:30"
  lead_time_hours: 2
  clause: {number: "六(三)", title: When an instruction must arrive, title_zh: 指令的截止时间与提前量}
report_reviews:
  monthly: {count: 2}
  quarterly: {count: 5}
  interim: {count: 20, unit: days}
  annual: {count: 30, unit: days}
  clause: {number: "八(六)", title: The custodian's time to review each report, title_zh: 托管人复核各类报告的时限}
supervision:
  waiver_months: 3
  notice_clause: 三(三)
  check_clause: 四
  lists_within: {count: 2}
  lists_owed: [counterparties, deposit_banks, related_parties]
  lists_clause: 三(一)(3)–(5)
  consent_within: {count: 2}
  limits:
    - {item: 1, clause: 三(一)(2)1, like: bond_floor}
    # This agreement measures cash against total assets, and allows it the usual cure.
    - {item: 1, clause: 三(一)(2)1, like: cash_floor, of: total_assets, cure: 10 working days}
    - {item: 2, clause: 三(一)(2)2, like: interbank_repo}
    - {item: 2, clause: 三(一)(2)2, like: repo_term}
    - {item: 2, clause: 三(一)(2)2, like: no_rollover}
    - {item: 3, clause: 三(一)(2)3, like: all_funds_one_security}
    - {item: 4, clause: 三(一)(2)4, like: no_stock_bought}
    - {item: 5, clause: 三(一)(2)5, like: abs_issue}
    - {item: 5, clause: 三(一)(2)5, like: abs_originator}
    - {item: 5, clause: 三(一)(2)5, like: abs_all_funds}
    - {item: 5, clause: 三(一)(2)5, like: abs_total}
    - {item: 6, clause: 三(一)(2)6, like: abs_rating}
    - {item: 7, clause: 三(一)(2)7, like: one_private_bond}
    - {item: 8, clause: 三(一)(2)8, like: private_bond_term}
    - {item: 9, clause: 三(一)(2)9, like: other_limits}
    - {clause: 三(一)(1)、(3)4, title: Scope, title_zh: 投资范围, check: forbid,
       holdings: {any: [{is: funds}, {kind: derivative}]}, cure: at_once}
    - clause: 三(一)(1)
      title: Converted stock and warrants are sold in time
      title_zh: 转股所得股票及权证按期卖出
      check: forbid
      holdings: {kind: [stock, depositary_receipt, warrant], tradable_for: {at_least: 90 working days}}
      watch: {kind: [stock, depositary_receipt, warrant]}
      cure: at_once
    - {clause: 三(一)(3), like: prohibited_conduct}
    - {clause: 三(一)(3)5、6, title: No deal in a related party's securities, title_zh: 不得买卖关联方证券, check: deal,
       holdings: {is: company_securities, related: true}}
    - {clause: 三(一)(4), like: listed_counterparty}
    - {clause: 三(一)(5), like: listed_bank}
    - {clause: 三(一)(5), like: deposit_papers}
    - {clause: 三(一)(6), like: private_bond_consent}
    # Each medium-term note is one security, so item 3 already measures it.
    - {clause: 三(一)(7), like: all_funds_one_security, title: "One note across the manager's funds (as item 3)",
       title_zh: 同一管理人持有单期中期票据（同第3项）}
distributions:
  most_a_year: 6
  least_share: 50
  least_of_closed_period: 90
  open_periods_only: true
  reinvested_at: pay_date
  clause: {number: "九(一)1", title: When and how much is distributed, title_zh: 分配的时间、次数与比例}
  review_clause: {number: "九(二)", title: The custodian reviews the plan, title_zh: 托管人复核分配方案}
  payment_clause: {number: "九(二)", title: The cash is paid as planned, title_zh: 按方案划付分红资金}
replacement:
  needs_approval: true
  clause: {number: "十四", title: "Replacing the manager or the custodian", title_zh: 基金管理人和基金托管人的更换}
liquidation:
  clause: {number: "十六(三)", title: "The liquidation of the fund", title_zh: 基金财产的清算}
liability:
  shared_by: fee_rates
  dissent_frees_custodian: true
  outside_causes_excused: true
  manager_advances: true
  clause: {number: "八(二)(1)", title: A loss is shared as the fee rates are, title_zh: 按两费费率分担赔偿}
  dissent_clause: {number: "八(二)(2)", title: The manager bears what it published alone, title_zh: 管理人单方公布的由其赔付}
  outside_clause: {number: "八(二)", title: Errors that neither could find are excused, title_zh: 不可控原因造成的差错免责}
reports:
  monthly:
    count: 5
    clause: {number: "八(六)", title: When the monthly statements are ready, title_zh: 月度报表的完成时限}
  quarterly:
    count: 15
    clause: {number: "八(六)", title: When the quarterly report is published, title_zh: 季度报告的披露时限}
  interim:
    count: 60
    unit: days
    clause: {number: "八(六)", title: When the interim report is published, title_zh: 中期报告的披露时限}
  annual:
    count: 90
    unit: days
    clause: {number: "八(六)", title: When the annual report is published, title_zh: 年度报告的披露时限}
  custodian_statements: true
  custodian_report_clause: {number: "十(四)", title: The custodian reports in the interim and annual reports, title_zh: 中期和年度报告中的托管人报告}
  dissent_clause: {number: "八(六)", title: The manager may publish a report that is in dispute, title_zh: 报表有分歧时管理人可先行公告}
  prospectus:
    every_months: 6
    grace_days: 45
    review_days: 15
    clause: {number: "八(六)", title: How the prospectus is kept current, title_zh: 招募说明书的更新}
payments:
  authorisation:
    needs_confirmation: false
    notice_days: 3
    original_days: 3
    clause: {number: "六(一), 六(七)", title: "The notice of who may instruct, and changes to it", title_zh: 授权通知的生效与变更}
  registrar:
    netted: false
    subscription_days: 2
    redemption_days: 3
    clause: {number: "七(四)", title: Settlement with the registrar, title_zh: 与登记机构的资金交收}
  exchange:
    default_clause: {number: "七(二)(3)", title: A default in settlement, title_zh: 资金交收违约的处理}
  # Other expenses are left to the fund contract, so the law's list stands.
  expenses_clause: {number: "十一(四)", title: What the fund may and may not bear, title_zh: 可以与不得列支的费用}
  elements_clause: {number: "六(二)", title: What an instruction must state, title_zh: 指令应载明的要素}
  errors_clause: {number: "六(四)", title: A wrong instruction is not executed, title_zh: 错误指令不予执行}
  unlawful_clause: {number: "六(五)", title: An unlawful instruction is held or refused, title_zh: 违法违约的指令暂缓或拒绝执行}
  money_clause: {number: "六(三)", title: The account must hold enough, title_zh: 账户头寸应当充足}
