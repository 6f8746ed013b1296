// Stands in for Ink's optional developer tools, which the bundle must not need.
export default {};
