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
