const root = document.getElementById("api");

// Swagger UI leaves its editor unnamed for screen readers.
const namedEditor = () => ({
  wrapComponents: {
    TextArea: (TextArea, { React }) => (props) =>
      React.createElement(TextArea, { "aria-label": "Request body", ...props }),
  },
});

SwaggerUIBundle({
  domNode: root,
  url: root.dataset.schema,
  plugins: [namedEditor],
  validatorUrl: null,
});
