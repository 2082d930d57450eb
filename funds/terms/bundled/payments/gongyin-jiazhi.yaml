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
