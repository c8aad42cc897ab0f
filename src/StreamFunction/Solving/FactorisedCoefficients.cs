namespace StreamFunction;

/// <summary>
/// The viscosity, the resistance of the boundary and the mesh from which the factors were made. Their ratios to the
/// present ones bound how much too stiff the factors are.
/// Both directions count: the matrix grows with the viscosity, but a penalty may also grow as a cell's least one falls.
/// </summary>
internal sealed class FactorisedCoefficients(ProcessGroup processes)
{
    private double[] values = [];
    private Layers[] layers = [];
    private double ratioOverProcesses;

    // Null while there are no factors.
    private Boundary? boundary;
    private double[] resistances = [];

    /// <summary>Whether the factors are those of the viscosity's values alone, without any of its derivatives.</summary>
    public bool IsLinear { get; private set; }

    public bool HasDrag { get; private set; }

    public void Forget() => boundary = null;

    public void Remember(ViscositySamples samples, Boundary boundary, bool isLinear, bool hasDrag)
    {
        this.boundary = boundary;
        resistances = boundary.Resistances();
        if (values.Length == 0)
            values = GC.AllocateUninitializedArray<double>(samples.Values.Length);
        samples.Values.CopyTo(values);
        layers = samples.Layers.ToArray();
        IsLinear = isLinear;
        HasDrag = hasDrag;
        ratioOverProcesses = 1;
    }

    /// <summary>The largest factor by which these coefficients and others differ at any point.</summary>
    public double LargestRatioTo(ViscositySamples samples, Boundary present)
    {
        if (boundary is null)
            return double.PositiveInfinity;

        var ofViscosity = samples.IsShared ? ratioOverProcesses : OwnRatioTo(samples);
        var ofResistance = present == boundary ? 1 : Vectors.LargestRatio(present.Resistances(), resistances);
        return Math.Max(ofViscosity, ofResistance) * present.Mesh.StiffnessRatioTo(boundary.Mesh);
    }

    /// <summary>
    /// Lets the processes agree on the ratio to new samples, so that any of them can ask for it by itself.
    /// </summary>
    public void Compare(ViscositySamples samples)
    {
        if (boundary is null || !samples.IsShared)
            return;
        var ratios = new double[processes.Count];
        ratios[processes.Rank] = OwnRatioTo(samples);
        processes.Sum(ratios);
        ratioOverProcesses = ratios.Max();
    }

    private double OwnRatioTo(ViscositySamples samples)
    {
        if (layers.Length != samples.Layers.Length)
            return double.PositiveInfinity;

        var ofLayers = 1.0;
        for (var sample = 0; sample < layers.Length; sample++)
        {
            var (least, largest) = samples.Layers[sample].RelativeTo(layers[sample]);
            ofLayers = Math.Max(ofLayers, Math.Max(largest, 1 / least));
        }

        return ofLayers * Vectors.LargestRatio(values, samples.Values);
    }
}
