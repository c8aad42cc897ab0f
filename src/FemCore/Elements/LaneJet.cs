namespace FemCore;

/// <summary>The parts of a <see cref="LaneJet"/> that an operator reads or writes.</summary>
[Flags]
public enum JetParts
{
    /// <summary>None.</summary>
    None = 0,

    /// <summary>The value.</summary>
    Value = 1,

    /// <summary>The two first derivatives.</summary>
    Gradient = 2,

    /// <summary>The three second derivatives.</summary>
    Hessian = 4,
}

/// <summary>
/// A function's value and derivatives at one point of each cell of a batch. As a flux, it holds what multiplies each of
/// these of a test function, and then <see cref="XY"/> stands for both mixed derivatives together.
/// </summary>
public struct LaneJet
{
    /// <summary>The value.</summary>
    public Lanes Value { get; set; }

    /// <summary>The first derivatives.</summary>
    public LaneVector Gradient { get; set; }

    /// <summary>The second derivative along x.</summary>
    public Lanes XX { get; set; }

    /// <summary>The mixed second derivative.</summary>
    public Lanes XY { get; set; }

    /// <summary>The second derivative along y.</summary>
    public Lanes YY { get; set; }

    /// <summary>The parts that are not zero in all lanes.</summary>
    internal readonly JetParts Parts
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            (Value.IsZero ? 0 : JetParts.Value)
            | (Gradient.X.IsZero && Gradient.Y.IsZero ? 0 : JetParts.Gradient)
            | (XX.IsZero && XY.IsZero && YY.IsZero ? 0 : JetParts.Hessian);
    }

    /// <summary>The work of this flux on some parts of a function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal readonly Lanes Dot(in LaneJet function, JetParts parts)
    {
        Lanes work = 0;
        if ((parts & JetParts.Value) != 0)
            work += Value * function.Value;
        if ((parts & JetParts.Gradient) != 0)
            work += Gradient.Dot(function.Gradient);
        if ((parts & JetParts.Hessian) != 0)
            work += XX * function.XX + XY * function.XY + YY * function.YY;
        return work;
    }

    /// <summary>The places of some parts among the six numbers of a jet.</summary>
    internal static int[] PlacesOf(JetParts parts) =>
        [
            .. (parts & JetParts.Value) == 0 ? [] : (int[])[0],
            .. (parts & JetParts.Gradient) == 0 ? [] : (int[])[1, 2],
            .. (parts & JetParts.Hessian) == 0 ? [] : (int[])[3, 4, 5],
        ];

    /// <summary>Sets one of the jets that start here to zero, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ref LaneJet Cleared(ref LaneJet jets, int index)
    {
        ref var jet = ref Unsafe.Add(ref jets, index);
        jet = default;
        return ref jet;
    }

    /// <summary>One of the six numbers of a jet, by its place. Nothing is checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ref Lanes At(ref LaneJet jet, nint place) =>
        ref Unsafe.Add(ref Unsafe.As<LaneJet, Lanes>(ref jet), place);
}
