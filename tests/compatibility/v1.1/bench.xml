<?xml version='1.0' encoding='UTF-8'?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.3.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content lang="en">rfunc</dcc:content>
        </dcc:name>
        <dcc:release>v1.1.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>DE</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>EXAMPLE-1</dcc:uniqueIdentifier>
      <dcc:beginPerformanceDate>2026-03-30</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-03-30</dcc:endPerformanceDate>
      <dcc:performanceLocation>laboratory</dcc:performanceLocation>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content lang="en">Simulated sensor</dcc:content>
        </dcc:name>
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>1</dcc:value>
            <dcc:name>
              <dcc:content lang="en">Serial number</dcc:content>
            </dcc:name>
          </dcc:identification>
        </dcc:identifications>
      </dcc:item>
    </dcc:items>
    <dcc:calibrationLaboratory>
      <dcc:contact>
        <dcc:name>
          <dcc:content lang="en">Example laboratory</dcc:content>
        </dcc:name>
        <dcc:location>
          <dcc:city>Example city</dcc:city>
          <dcc:countryCode>DE</dcc:countryCode>
        </dcc:location>
      </dcc:contact>
    </dcc:calibrationLaboratory>
    <dcc:respPersons>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content lang="en">Head of the laboratory</dcc:content>
          </dcc:name>
        </dcc:person>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content lang="en">Example customer</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:city>Example town</dcc:city>
        <dcc:countryCode>DE</dcc:countryCode>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Traceability</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">To the SI</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Remarks</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Simulated.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Treatment of the data</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Gamma_D is interpolated in magnitude and phase from dut.s1p (at all 3 frequencies: 1 GHz to 3 GHz).
's': only the 30 of 60 rows of log.csv where Device is STD are used.
's': rows with the same frequency and Connection are averaged into one repeat (`group_by`).
's': an empty cell counts as no reading (`empty: skip`).
'd': only the 30 of 60 rows of log.csv where Device is DUT are used.
'd': 6 of 30 readings are left out: those where Connection is 2 (`exclude`).
'd': rows with the same frequency and Connection are averaged into one repeat (`group_by`).
'd': each frequency has 4 repeats, as `repeats` demands.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Accepted warnings</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">the readings of count are all equal, so their scatter gives no uncertainty. [equal_readings] Accepted: it is a count</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Scope</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The results relate only to the item calibrated, at the time and under the conditions of the calibration. This certificate may be reproduced only in full, unless the laboratory approves otherwise.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content lang="en">The keys that 1.1.0 added</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content lang="en">Calibration procedure</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Feed-through</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content lang="en">Evaluation of the uncertainty (lpu2)</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">The uncertainty was evaluated by the law of propagation to second order (JCGM 100; lpu2), and checked by Monte Carlo (JCGM 101). U is rounded up.</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:usedSoftware>
        <dcc:software>
          <dcc:name>
            <dcc:content lang="en">rfunc</dcc:content>
          </dcc:name>
          <dcc:release>v1.1.0</dcc:release>
        </dcc:software>
      </dcc:usedSoftware>
      <dcc:influenceConditions>
        <dcc:influenceCondition>
          <dcc:name>
            <dcc:content lang="en">temperature</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">23 °C</dcc:content>
          </dcc:description>
          <dcc:data>
            <dcc:quantity>
              <dcc:name>
                <dcc:content lang="en">temperature</dcc:content>
              </dcc:name>
              <si:real>
                <si:value>23</si:value>
                <si:unit>\degreecelsius</si:unit>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:influenceCondition>
      </dcc:influenceConditions>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Results</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:list refType="basic_1IndexTable">
              <dcc:quantity refType="basic_tableIndex0">
                <dcc:name>
                  <dcc:content lang="en">Frequency</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>1000000000 2000000000 3000000000</si:valueXMLList>
                  <si:unitXMLList>\hertz</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content lang="en">K</dcc:content>
                </dcc:name>
                <dcc:description>
                  <dcc:content lang="en">The coverage probability is 95 %, or more where U is the CMC.
The expanded uncertainty U is the standard uncertainty times the coverage factor k = 1.96.
Where the basis is cmc, U is the laboratory's calibration and measurement capability (CMC).</dcc:content>
                </dcc:description>
                <si:realListXMLList>
                  <si:valueXMLList>94.42 93.97 93.63</si:valueXMLList>
                  <si:unitXMLList>\percent</si:unitXMLList>
                  <si:measurementUncertaintyUnivariateXMLList>
                    <si:expandedMUXMLList>
                      <si:valueExpandedMUXMLList>0.80 0.40 0.58</si:valueExpandedMUXMLList>
                      <si:coverageFactorXMLList>1.96 1.96 1.96</si:coverageFactorXMLList>
                      <si:coverageProbabilityXMLList>0.95 0.95 0.95</si:coverageProbabilityXMLList>
                    </si:expandedMUXMLList>
                  </si:measurementUncertaintyUnivariateXMLList>
                </si:realListXMLList>
                <dcc:measurementMetaData>
                  <dcc:metaData>
                    <dcc:name>
                      <dcc:content lang="en">Basis of the uncertainty</dcc:content>
                    </dcc:name>
                    <dcc:data>
                      <dcc:quantity>
                        <dcc:charsXMLList>cmc cmc budget</dcc:charsXMLList>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                  <dcc:metaData refType="basic_conformity">
                    <dcc:declaration>
                      <dcc:content lang="en">Decision rule: non-binary (ILAC-G8), with a guard band w of 1 U. Pass where the estimate lies w or more inside the limits, conditional pass up to a limit, conditional fail up to w outside it, and fail beyond that. It is applied to the numbers as stated.</dcc:content>
                    </dcc:declaration>
                    <dcc:conformityXMLList>conditionalPass conditionalFail conditionalFail</dcc:conformityXMLList>
                    <dcc:data>
                      <dcc:quantity refType="basic_toleranceLimitLower">
                        <dcc:name>
                          <dcc:content lang="en">Lower limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>94 94 94</si:valueXMLList>
                          <si:unitXMLList>\percent</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                      <dcc:quantity refType="basic_toleranceLimitUpper">
                        <dcc:name>
                          <dcc:content lang="en">Upper limit</dcc:content>
                        </dcc:name>
                        <si:realListXMLList>
                          <si:valueXMLList>102 102 102</si:valueXMLList>
                          <si:unitXMLList>\percent</si:unitXMLList>
                        </si:realListXMLList>
                      </dcc:quantity>
                    </dcc:data>
                  </dcc:metaData>
                </dcc:measurementMetaData>
              </dcc:quantity>
              <dcc:quantity refType="basic_measuredValue">
                <dcc:name>
                  <dcc:content lang="en">Gamma_D</dcc:content>
                </dcc:name>
                <dcc:description>
                  <dcc:content lang="en">The covariance is that of the standard uncertainties, each of which is the stated U over its k.</dcc:content>
                </dcc:description>
                <si:complexListXMLList>
                  <si:valueRealXMLList>0.0367 0.0502 0.0592</si:valueRealXMLList>
                  <si:valueImagXMLList>0.0050 -0.0100 -0.0308</si:valueImagXMLList>
                  <si:unitXMLList>\one</si:unitXMLList>
                  <si:measurementUncertaintyBivariateXMLList>
                    <si:ellipsoidalRegionMUXMLList>
                      <si:covarianceMatrixXMLList>
                        <si:columnXMLList>
                          <si:covarianceXMLList>
                            <si:valueXMLList>0.00000937109537692628 0.00000937109537692628 0.00000937109537692628</si:valueXMLList>
                            <si:unitXMLList>\one</si:unitXMLList>
                          </si:covarianceXMLList>
                          <si:covarianceXMLList>
                            <si:valueXMLList>0.00000000000000000000000456516175808342 -0.00000000000000000000000443430024280655 -0.0000000000000000000000132501525197625</si:valueXMLList>
                            <si:unitXMLList>\one</si:unitXMLList>
                          </si:covarianceXMLList>
                        </si:columnXMLList>
                        <si:columnXMLList>
                          <si:covarianceXMLList>
                            <si:valueXMLList>0.00000000000000000000000456516175808342 -0.00000000000000000000000443430024280655 -0.0000000000000000000000132501525197625</si:valueXMLList>
                            <si:unitXMLList>\one</si:unitXMLList>
                          </si:covarianceXMLList>
                          <si:covarianceXMLList>
                            <si:valueXMLList>0.00000937109537692628 0.00000937109537692628 0.00000937109537692628</si:valueXMLList>
                            <si:unitXMLList>\one</si:unitXMLList>
                          </si:covarianceXMLList>
                        </si:columnXMLList>
                      </si:covarianceMatrixXMLList>
                      <si:coverageFactorXMLList>2.45 2.45 2.45</si:coverageFactorXMLList>
                      <si:coverageProbabilityXMLList>0.95 0.95 0.95</si:coverageProbabilityXMLList>
                    </si:ellipsoidalRegionMUXMLList>
                  </si:measurementUncertaintyBivariateXMLList>
                </si:complexListXMLList>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>
