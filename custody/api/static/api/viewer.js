const viewer = document.getElementById("viewer");

SwaggerUIBundle({
  domNode: viewer,
  url: viewer.dataset.schema,
  deepLinking: true,
  docExpansion: "none",
  filter: true,
  tagsSorter: "alpha",
  defaultModelsExpandDepth: 0,
  validatorUrl: null, // it would send the schema's address to another site
  requestInterceptor(request) {
    request.headers["X-CSRFToken"] = viewer.dataset.csrf; // for a reader who is signed in and gives no token
    return request;
  },
});
