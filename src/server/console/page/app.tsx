import { useState } from "preact/hooks";
import { browserLanguage, type Language, LanguageContext } from "../../../review/ui/language.js";
import { LanguageSwitch } from "../../../review/ui/language-switch.js";
import { useConnection } from "./frame/connection.js";
import { Entrance } from "./frame/entrance.js";
import { Frame } from "./frame/frame.js";
import { SCREENS } from "./screens.js";
import { WorkspaceProvider } from "./workspace.js";

const LANGUAGE = "language";

function rememberedLanguage(): Language {
  const kept = localStorage.getItem(LANGUAGE);
  return kept === "en" || kept === "zh" ? kept : browserLanguage();
}

export function App() {
  const [language, setLanguage] = useState(rememberedLanguage);
  const connection = useConnection();
  const choose = (chosen: Language) => {
    localStorage.setItem(LANGUAGE, chosen);
    setLanguage(chosen);
  };
  const languageSwitch = <LanguageSwitch onChange={choose} />;
  return (
    <LanguageContext.Provider value={language}>
      {connection.state ? (
        <WorkspaceProvider state={connection.state} refresh={connection.refresh}>
          <Frame connection={connection} screens={SCREENS} languageSwitch={languageSwitch} />
        </WorkspaceProvider>
      ) : (
        <Entrance connection={connection} languageSwitch={languageSwitch} />
      )}
    </LanguageContext.Provider>
  );
}
