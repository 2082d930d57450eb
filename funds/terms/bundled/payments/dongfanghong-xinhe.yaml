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
