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
