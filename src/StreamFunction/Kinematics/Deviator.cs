namespace StreamFunction;

/// <summary>A symmetric tensor without a trace, such as a deviatoric stress or strain rate.</summary>
/// <param name="InPlane">Its part in the plane.</param>
/// <param name="Across">Its diagonal entry across the plane.</param>
internal readonly record struct Deviator(Tensor2D InPlane, double Across)
{
    public double Norm => Math.Sqrt(Contract(this));

    /// <summary>What multiplies each part of a strain rate in its contraction with this tensor.</summary>
    public StrainWeights Weights => new(InPlane.XX - InPlane.YY, 2 * InPlane.XY, 1.5 * Across);

    public static implicit operator Deviator((Tensor2D InPlane, double Across) parts) =>
        new(parts.InPlane, parts.Across);

    public static Deviator operator +(Deviator left, Deviator right) =>
        new(left.InPlane + right.InPlane, left.Across + right.Across);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Deviator operator *(double factor, Deviator tensor) =>
        new(factor * tensor.InPlane, factor * tensor.Across);

    /// <summary>The one whose entry across the plane cancels the trace of a tensor in it.</summary>
    public static Deviator Completing(Tensor2D inPlane) => new(inPlane, -inPlane.Trace);

    /// <summary>The double contraction A:B.</summary>
    public double Contract(Deviator other) => InPlane.Contract(other.InPlane) + Across * other.Across;
}

/// <summary>One lane of a stress, as a <see cref="LaneStrain"/> has it.</summary>
internal readonly record struct StrainWeights(double Stretching, double Shearing, double Across);
