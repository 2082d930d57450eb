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
