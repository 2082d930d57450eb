schema_version: 1
fund_name: 国金鑫盈货币市场证券投资基金
manager: 国金基金管理有限公司
custodian: 兴业银行股份有限公司
category: money
classes: [A]
fees:
  - kind: management
    rate: 0.33
    paid_within_working_days: 5
    clause: {number: 十一(一), title: The manager's daily fee, title_zh: 管理费逐日计提}
  - kind: custody
    rate: 0.10
    paid_within_working_days: 5
    clause: {number: 十一(二), title: The custodian's daily fee, title_zh: 托管费逐日计提}
  - kind: sales_service
    share_class: A
    rate: 0.25
    paid_within_working_days: 5
    clause: {number: 十一(三), title: The daily fee for distribution, title_zh: 销售服务费逐日计提}
income:
  per_10k_decimals: 4
  yield_decimals: 2
  carry_forward: daily
  amortisation: straight_line
  clause: {number: 八(一)1, title: How income and yield are published, title_zh: 万份收益与七日年化的精度}
  top_ten_by: "10:00"
  top_ten_clause: {number: 三(二), title: The top ten holders' share is reported each morning, title_zh: 每日报送前十名持有人比例}
  publication_clause: {number: 九(二), title: When income and yield are published, title_zh: 收益公告的时间}
  allocation_clause: {number: 九(一)3, title: Each holder's income is cut to the fen, title_zh: 持有人收益按去尾原则分配}
review:
  report_at: 0.25
  announce_at: 0.5
  clause: {number: 八(一), title: Valued and reviewed every working day, title_zh: 每个工作日估值并复核}
  error_clause: {number: 八(三)4, title: When an error is reported or announced, title_zh: 差错的报告与公告标准}
  dissent_clause: {number: 八(一)3, title: The manager's figure is published in a dispute, title_zh: 有分歧时公布管理人的结果}
accounts:
  - kind: custody_bank
    naming: custodian
    clause: {number: "五(三)1", title: Money is kept in the custodian's pooled account, title_zh: 资金存放于托管人名下的专户}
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
    clause: {number: "五(六)", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
  - kind: ccdc_cash
    naming: fund
    clause: {number: "五(六)", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
  - kind: shch_custody
    naming: fund
    clause: {number: "五(六)", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
  - kind: shch_cash
    naming: fund
    clause: {number: "五(六)", title: Interbank accounts are in the fund's name, title_zh: 银行间账户以基金名义开立}
  - kind: term_deposit
    naming: fund
    required: false
    clause: {number: "五(五)", title: An account for each term deposit, title_zh: 定期存款逐笔开户}
records:
  documents:
    years: 15
    clause: {number: "十三(一)", title: Kept for fifteen years at least, title_zh: 至少保存十五年}
  contracts:
    years: 15
    counted_from: fund_end
    clause: {number: "五(九)", title: Kept fifteen years after the fund ends, title_zh: 基金终止后保存十五年}
  registers:
    years: 15
    clause: {number: "十二", title: Kept for fifteen years at least, title_zh: 至少保存十五年}
  originals_within: {count: 30}
  originals_clause: {number: "五(九)", title: The original of a major contract goes to the custodian, title_zh: 重大合同正本送交托管人}
registers:
  occasions:
    - occasion: half_year
      clause: {number: "十二", title: Sent before the interim and annual reports, title_zh: 编制中期与年度报告前送交}
instructions:
  cut_off: "15:00"
  lead_time_hours: 2
  lead_time_in_working_hours: true
  clause: {number: "六(三)", title: When an instruction must arrive, title_zh: 指令的截止时间与提前量}
# Chapter 8 gives the custodian no time of its own to review a report.
supervision:
  build_up_months: 3
  reply_within: {count: 1}
  notice_clause: 三(八)
  check_clause: 四(二)
  lists_owed: [counterparties, deposit_banks]
  open_unless_listed: [pool]
  list_update_months: 6
  lists_clause: 三(一)、(四)、(六)
  limits:
    - {item: 1, clause: 三(二)2(1), like: money_average_term}
    - {item: 2, clause: 三(二)2(2), title: One company's short paper, title_zh: 单一公司的短期企业债及短期融资券,
       holdings: {kind: [enterprise_bond, corporate_bond, commercial_paper]}, per: issuer, max: 10}
    - {item: 3, clause: 三(二)2(3)、(七), like: all_funds_one_security}
    - {item: 4, clause: 三(二)2(4), like: money_repo, unless: large_redemption, cure: at_once}
    - {item: 4, clause: 三(二)2(4), like: money_repo, title: Repo borrowing on a large redemption, title_zh: 巨额赎回时的正回购余额,
       when: large_redemption, cure: 5 working days}
    - {item: 5, clause: 三(二)2(5), like: repo_term}
    - {item: 5, clause: 三(二)2(5), like: no_rollover}
    - {item: 6, clause: 三(二)2(6), check: manual, title: Bonds taken in an outright repo end within 397 days,
       title_zh: 买断式回购融入债券的剩余期限不超过397天}
    - {item: 7, clause: 三(二)2(7), like: one_custodian_bank, holdings: {kind: deposit, custodian_bank: true}, max: 30}
    - {item: 7, clause: 三(二)2(7), like: one_other_bank, holdings: {kind: deposit, custodian_bank: false}}
    - {item: 8, clause: 三(二)2(8), like: fixed_deposits}
    - {item: 9, clause: 三(二)2(9), title: Floaters with a long life, title_zh: 剩余存续期超过397天的浮息债, max: 20,
       holdings: {is: bonds, floating: true, life: {above: 397 days}}}
    - {item: 10, clause: 三(二)2(10), like: abs_originator}
    - {item: 10, clause: 三(二)2(10), like: abs_total}
    - {item: 10, clause: 三(二)2(10), like: abs_issue}
    - {item: 10, clause: 三(二)2(10), like: abs_all_funds}
    - {item: 11, clause: 三(二)2(11), like: abs_rating,
       holdings: {kind: abs, any: [{rating_waived: true}, {rating: {below: AAA}}]}}
    - {item: 12, clause: 三(二)2(12), title: A deposit bank's licences, title_zh: 存款银行的资格, check: forbid,
       holdings: {kind: deposit, custodian_bank: false, distributor_bank: false}}
    - item: 13
      clause: 三(二)2(13)
      title: Rating of commercial paper
      title_zh: 短期融资券评级
      check: forbid
      holdings:
        kind: commercial_paper
        any: [{rating_waived: false, rating: {below: A-1}}, {rating_waived: true, issuer_rating: {below: AAA}}]
      cure: 20 working days
      cure_from: rating_date
    - {item: 14, clause: 三(二)2(14), like: money_all_funds_one_bank}
    - {item: 15, clause: 三(二)2(15), like: money_term_over_50}
    - {item: 15, clause: 三(二)2(15), like: money_life_over_50}
    - {item: 15, clause: 三(二)2(15), like: money_liquid_over_50}
    - {item: 16, clause: 三(二)2(16), like: money_term_over_20}
    - {item: 16, clause: 三(二)2(16), like: money_life_over_20}
    - {item: 16, clause: 三(二)2(16), like: money_liquid_over_20}
    - {item: 17, clause: 三(二)2(17), like: money_below_aaa}
    - {item: 17, clause: 三(二)2(17), like: money_one_below_aaa}
    - {item: 18, clause: 三(二)2(18), like: illiquid, max: 10}
    - {item: 19, clause: 三(二)2(19), like: repo_collateral}
    - {item: 20, clause: 三(二)2(20), like: other_limits}
    - {clause: 八(二)2(2), like: money_negative_deviation}
    # The clause sets no time for these two. They take the usual cure period, and the two days of an ad hoc report.
    - {clause: 八(二)2(2), check: deviation, direction: above, max: 0.25,
       title: "Positive deviation of 0.25%: adjust the portfolio", title_zh: 正偏离度达到0.25%：应调整组合}
    - {clause: 八(二)2(2), check: deviation, max: 0.5, cure: 2 days,
       title: "Deviation of 0.5%: revalue by agreement, and publish a report", title_zh: 偏离度达到0.5%：应协商重估并披露临时报告}
    - {clause: 三(一), like: in_pool}
    - {clause: 三(一)、(二)3), like: money_terms}
    - {clause: 三(二)1)、2), like: money_no_equity}
    - {clause: 三(二)4), title: No enterprise bond below AAA, title_zh: 不得持有债项评级低于AAA的企业债, check: forbid,
       holdings: {kind: enterprise_bond, any: [{rating_waived: true}, {rating: {below: AAA}}]}, cure: at_once}
    - {clause: 三(二)5), title: No asset-backed security traded elsewhere, title_zh: 不得持有场外资产支持证券, check: forbid,
       holdings: {kind: abs, not: {market: [IB, SH, SZ, BJ]}}, cure: at_once}
    - {clause: 三(二), like: weak_bank_consent}
    - {clause: 三(三)、十五(九), like: prohibited_conduct}
    - {clause: 三(四), like: listed_counterparty}
    - {clause: 三(四), like: listed_settlement}
    - {clause: 三(六)4, like: listed_bank}
    - {clause: 三(六)2, like: deposit_papers}
deliveries:
  benchmark_data: true
  benchmark_clause: {number: "八(八)", title: "The manager supplies the benchmark data", title_zh: 提供业绩比较基准数据}
replacement:
  announce_within: {count: 2, unit: working_days}
  clause: {number: "十四", title: "Replacing the manager or the custodian", title_zh: 基金管理人和基金托管人的更换}
liquidation:
  months: 6
  clause: {number: "十六(三)", title: "The liquidation of the fund", title_zh: 基金财产的清算}
liability:
  outside_causes_excused: true
  clause: {number: "八(三)1", title: Who is at fault makes good the direct loss, title_zh: 过错方赔偿直接损失}
  outside_clause: {number: "十七(六)", title: Errors that neither could find are excused, title_zh: 不可控原因造成的差错免责}
reports:
  monthly:
    count: 5
    clause: {number: "八(七)3", title: When the monthly statements are ready, title_zh: 月度报表的完成时限}
  quarterly:
    count: 15
    clause: {number: "八(七)3", title: When the quarterly report is published, title_zh: 季度报告的披露时限}
  interim:
    count: 60
    unit: days
    clause: {number: "八(七)3", title: When the interim report is published, title_zh: 中期报告的披露时限}
  annual:
    count: 90
    unit: days
    clause: {number: "八(七)3", title: When the annual report is published, title_zh: 年度报告的披露时限}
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
