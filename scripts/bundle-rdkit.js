// RDKit's loader asks Node for its files, which a user's bundler would refuse or shim. It is handed its WebAssembly
// here, so the build takes that branch out.

const NODE_TEST = /(?<=var ENVIRONMENT_IS_NODE=)[^;]+/;

export const bundleRdkit = () => ({
  name: "bundle-rdkit",
  transform: {
    filter: { id: /RDKit_minimal\.js$/ },
    handler(code) {
      if (!NODE_TEST.test(code)) this.error("RDKit's loader has changed. Update scripts/bundle-rdkit.js.");
      return code.replace(NODE_TEST, "false").replace(/require\("node:\w+"\)/g, "undefined");
    },
  },
});
