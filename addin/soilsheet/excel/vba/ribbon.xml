<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="soilsheetTab" label="soilsheet">
        <group id="soilForms" label="Forms">
          <menu id="soilNew" label="New form" size="large" imageMso="FileNew">{new_menu}</menu>
          <menu id="soilFill" label="Fill from this table" size="large" imageMso="TableInsertExcel"
                supertip="Write one form per row of the active sheet. Headings must name the fields and their units.">{fill_menu}</menu>
          <button id="soilMacroFree" label="Save a macro-free copy" size="large" imageMso="FileSaveAs"
                  onAction="SoilMacroFree" supertip="The same form with plain formulas, for people without the add-in."/>
        </group>
        <group id="soilChecks" label="Check">
          <button id="soilAudit" label="Audit this workbook" size="large" imageMso="Spelling" onAction="SoilAudit"
                  supertip="List findings in a new workbook, with links to their cells. This one is not changed."/>
          <button id="soilRegister" label="Register" size="large" imageMso="CreateReport" onAction="SoilRegister"
                  supertip="List every test in a folder of saved records, with failures followed to their retests."/>
        </group>
        <group id="soilAddin" label="Add-in">
          <button id="soilRecalculate" label="Recalculate" size="large" imageMso="CalculateNow" onAction="SoilRecalculate"
                  supertip="Clear #N/A once Python can start, or say why it cannot."/>
          <button id="soilSelfTest" label="Self-test" size="large" imageMso="AcceptInvitation" onAction="SoilSelfTest"
                  supertip="Call every function beside its expected value. Keep the result as the validation record."/>
          <button id="soilHelp" label="Help" size="large" imageMso="Help" onAction="SoilHelp"/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
