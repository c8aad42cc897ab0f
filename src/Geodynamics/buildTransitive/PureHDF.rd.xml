<!-- PureHDF reaches these by reflection, so a native compiler must be told the types that a checkpoint holds. -->
<Directives>
  <Application>
    <Assembly Name="PureHDF">
      <Type Name="PureHDF.H5NativeWriter">
        <Method Name="InternalEncodeDataset"><GenericArgument Name="System.Double[]" /><GenericArgument Name="System.Double" /></Method>
        <Method Name="InternalEncodeDataset"><GenericArgument Name="System.Int32[]" /><GenericArgument Name="System.Int32" /></Method>
        <Method Name="InternalEncodeDataset"><GenericArgument Name="System.String[]" /><GenericArgument Name="System.String" /></Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeDataset">
        <Method Name="ReadCoreLevel1_Generic"><GenericArgument Name="System.Double[]" /><GenericArgument Name="System.Double" /></Method>
        <Method Name="ReadCoreLevel1_Generic"><GenericArgument Name="System.Int32[]" /><GenericArgument Name="System.Int32" /></Method>
        <Method Name="ReadCoreLevel1_Generic"><GenericArgument Name="System.String[]" /><GenericArgument Name="System.String" /></Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.AttributeMessage">
        <Method Name="InternalCreate"><GenericArgument Name="System.Int32" /><GenericArgument Name="System.Int32" /></Method>
        <Method Name="InternalCreate"><GenericArgument Name="System.String" /><GenericArgument Name="System.String" /></Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeAttribute">
        <Method Name="ReadCoreLevel1_generic"><GenericArgument Name="System.Int32" /><GenericArgument Name="System.Int32" /></Method>
        <Method Name="ReadCoreLevel1_generic"><GenericArgument Name="System.Int64" /><GenericArgument Name="System.Int64" /></Method>
        <Method Name="ReadCoreLevel1_generic"><GenericArgument Name="System.String" /><GenericArgument Name="System.String" /></Method>
      </Type>
      <Type Name="PureHDF.WriteUtils">
        <Method Name="EncodeUnmanagedElement"><GenericArgument Name="System.Int32" /></Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.DatatypeMessage">
        <Method Name="GetTypeInfoForTopLevelUnmanagedMemory"><GenericArgument Name="System.Double" /></Method>
        <Method Name="GetTypeInfoForTopLevelUnmanagedMemory"><GenericArgument Name="System.Int32" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Double" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Int32" /></Method>
        <Method Name="GetDecodeInfoForUnmanagedMemory"><GenericArgument Name="System.Int64" /></Method>
      </Type>
      <Type Name="PureHDF.VOL.Native.NativeAttribute+ReaderDelegate`1[[System.Int32,System.Private.CoreLib]]" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeAttribute+ReaderDelegate`1[[System.Int64,System.Private.CoreLib]]" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeAttribute+ReaderDelegate`1[[System.String,System.Private.CoreLib]]" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeDataset+ReaderDelegate`1[[System.Double[],System.Private.CoreLib]]" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeDataset+ReaderDelegate`1[[System.Int32[],System.Private.CoreLib]]" Dynamic="Required All" />
      <Type Name="PureHDF.VOL.Native.NativeDataset+ReaderDelegate`1[[System.String[],System.Private.CoreLib]]" Dynamic="Required All" />
    </Assembly>
    <Assembly Name="System.Private.CoreLib">
      <Type Name="System.Byte" MarshalStructure="Required All" />
      <Type Name="System.Int32" MarshalStructure="Required All" />
      <Type Name="System.Double" MarshalStructure="Required All" />
      <Type Name="System.Runtime.CompilerServices.RuntimeHelpers">
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Byte" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Int32" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Int64" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.Double" /></Method>
        <Method Name="IsReferenceOrContainsReferences"><GenericArgument Name="System.String" /></Method>
      </Type>
    </Assembly>
  </Application>
</Directives>
