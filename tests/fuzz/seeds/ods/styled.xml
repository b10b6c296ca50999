<office:document-content><automatic-styles><style name="c" family="table-cell" data-style-name="n" parent-style-name="c"/><style name="t" family="text"><text-properties text-position="super" text-line-through-style="solid"/></style><number-style name="n"><map condition="value()&lt;9" apply-style-name="n"/><number display-factor="1000"><embedded-text/></number></number-style></automatic-styles><office:body><office:spreadsheet>
<table:table table:name="Notes"><table:table-row><table:table-cell><text:p>Read me</text:p></table:table-cell></table:table-row></table:table>
<table:table table:name="Tasks"><table-column number-columns-repeated="3" default-cell-style-name="c"/>
<table:table-row table:number-rows-repeated="2"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>
<table:table-row><table:table-cell><text:p>task</text:p></table:table-cell><table:table-cell number-columns-spanned="2"><text:p>wcet</text:p></table:table-cell><table:table-cell><text:p>period</text:p></table:table-cell><table:table-cell><text:p>deadline</text:p></table:table-cell><table:table-cell><text:p>preemptive</text:p></table:table-cell></table:table-row>
<table:table-row><table:table-cell><office:annotation><text:p>check</text:p></office:annotation><text:p>main<text:s/><text:span style-name="t">pump</text:span></text:p></table:table-cell>
<table:table-cell office:value-type="float" office:value="1449.0000000000002"><text:p>1,4E+03 us</text:p></table:table-cell>
<table:table-cell office:value-type="float" office:value="10" table:number-columns-repeated="2"><text:p>10</text:p></table:table-cell>
<table:table-cell office:value-type="boolean" office:boolean-value="false" table:number-rows-spanned="2"><text:p>FALSCH</text:p></table:table-cell></table:table-row>
<table:table-row><table:table-cell><text:p>valve</text:p></table:table-cell>
<table:table-cell table:formula="of:=1+1" office:value-type="float" office:value="2"><text:p>2</text:p></table:table-cell>
<table:table-cell office:value-type="float" office:value="20"/><table:table-cell/><table:covered-table-cell/></table:table-row>
<table:table-row table:number-rows-repeated="1048570"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>
</table:table>
</office:spreadsheet></office:body></office:document-content>
