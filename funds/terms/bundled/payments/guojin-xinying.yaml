payments:
  authorisation:
    first_needs_original: true
    original_days: 7
    original_counted_from: sending
    clause: {number: "六(一), 六(七)", title: "The notice of who may instruct, and changes to it", title_zh: 授权通知的生效与变更}
  cut_offs:
    interbank:
      time: "15:00"
      clause: {number: "七(七)3", title: The cut-off for interbank settlement, title_zh: 银行间指令的截止时间}
    new_issue:
      time: "14:30"
      clause: {number: "七(二)9", title: The cut-off for new issues, title_zh: 网下申购指令的截止时间}
    redemption:
      time: "10:00"
      clause: {number: "七(四)", title: The cut-off for redemption money, title_zh: 赎回款指令的截止时间}
  # The clause calls it gross settlement, and then settles the difference.
  registrar:
    receive_by: "15:00"
    pay_by: "15:00"
    clause: {number: "七(四)", title: Settlement with the registrar, title_zh: 与登记机构的资金交收}
  exchange:
    top_up_days: 0
    top_up_by: "15:30"
    clause: {number: "七(二)7", title: When the money for exchange trades must be there, title_zh: 场内交收资金的备足时点}
    default_clause: {number: "七(二)3", title: A default in settlement, title_zh: 资金交收违约的处理}
    reserve_clause: {number: "七(二)4", title: The minimum reserve and margin, title_zh: 最低备付金与保证金}
  expenses: [audit, legal, meeting, trading, disclosure, bank, account]
  expenses_clause: {number: "十一(四), 十一(五)", title: What the fund may and may not bear, title_zh: 可以与不得列支的费用}
  elements_clause: {number: "六(三)1", title: What an instruction must state, title_zh: 指令应载明的要素}
  errors_clause: {number: "六(四)", title: A wrong instruction is not executed, title_zh: 错误指令不予执行}
  unlawful_clause: {number: "六(五)", title: An unlawful instruction is held or refused, title_zh: 违法违约的指令暂缓或拒绝执行}
  money_clause: {number: "六(三)3", title: The account must hold enough, title_zh: 账户头寸应当充足}
