const js = require("@eslint/js");

const MARKUP = [
    "innerHTML",
    "outerHTML",
    "insertAdjacentHTML",
    "write",
    "bindPopup",
    "bindTooltip",
];

module.exports = [
    js.configs.recommended,
    {
        rules: {
            "no-undef": "off", // tsc checks that, and knows the browser's names
            eqeqeq: "error",
            "no-eval": "error",
            "no-new-func": "error",
            "no-var": "error",
            "prefer-const": "error",
            "no-restricted-properties": [
                "error",
                ...MARKUP.map((property) => ({
                    property,
                    message: "Received text is never markup.",
                })),
            ],
        },
    },
];
