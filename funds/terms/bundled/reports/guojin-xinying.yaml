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
