<network><networkStructure><nodes coordinatesType="geographical"><node id="Ulm"><coordinates><x>0</x><y>0</y></coordinates></node>
<node id="Essen"><coordinates><x>1</x><y>0</y></coordinates></node></nodes>
<links><link id="L"><source>Ulm</source><target>Essen</target></link></links></networkStructure>
<demands><demand id="D"><source>Ulm</source><target>Essen</target><demandValue>4.0</demandValue></demand></demands></network>
