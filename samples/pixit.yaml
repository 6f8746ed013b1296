# The identities of the scripted UE and SS. All are made up.
px_MCData_ID_User_A: sip:mcdata-user-a@example.org
px_MCData_ID_User_B: sip:mcdata-user-b@example.org
px_MCData_ID_Client_A: urn:uuid:5b1f0c1e-8d0e-4a53-9a55-0d5c1c6f2a11
px_MCData_Group_A_ID: sip:mcdata-group-a@example.org
px_MCData_PublicServiceId: sip:mcdata-participating@example.org
px_MCData_Session_Identity: sip:session-7@example.org
px_MCData_MSF: https://msf.example.org/files
px_MCData_MSF_Hostname: msf.example.org
px_MCData_FD_FILE_LOC: https://msf.example.org/files/1
