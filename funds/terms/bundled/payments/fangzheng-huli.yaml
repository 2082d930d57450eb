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
