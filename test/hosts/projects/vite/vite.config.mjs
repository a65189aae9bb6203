import heddle from "heddle/vite";

export default { plugins: [heddle()], cacheDir: ".vite" };
