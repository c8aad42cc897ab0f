namespace FemCore;

/// <summary>Irregular vectors for testing factors, the same in every run.</summary>
internal static class Probe
{
    /// <summary>Values from 1 to 2, which have both a smooth and a rough part.</summary>
    public static double[] Positive(int size)
    {
        // Multiples of the golden ratio, in 32 bits, spread evenly.
        var probe = new double[size];
        for (var index = 0; index < size; index++)
            probe[index] = 1 + (uint)(index * 2654435761L) / 4294967296.0;
        return probe;
    }

    /// <summary>Random values from −0.5 to 0.5, which hold some of every mode.</summary>
    public static double[] Noise(int size, int seed = 1)
    {
        var random = new Random(seed);
        var noise = new double[size];
        for (var index = 0; index < size; index++)
            noise[index] = random.NextDouble() - 0.5;
        return noise;
    }

    /// <summary>Gives some values signs that are as unrelated as those of rounding errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(Span<double> values)
    {
        // Marsaglia's xorshift generator.
        var bits = 88172645463325252UL;
        foreach (ref var value in values)
        {
            bits ^= bits << 13;
            bits ^= bits >> 7;
            bits ^= bits << 17;
            value *= Math.CopySign(1, (long)bits);
        }
    }
}
